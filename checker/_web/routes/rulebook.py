"""The rulebook on any date."""

from fastapi import Response

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._packtools.chapters import book
from checker._services.workspace import open_workspace
from checker._web.auth import Admitted, Router
from checker._web.users import Role

area = Router()


@area.page("/rulebook", Role.READ_ONLY)
def show_rulebook(visit: Admitted) -> Response:
    workspace = open_workspace(visit.desk.current_config())
    config, rulebook = workspace.config, workspace.rulebook
    day = None if visit.text("versions") == "all" else visit.day("date") or visit.desk.today()
    product, products = visit.text("product") or None, sorted(rulebook.products)
    if product and product not in products:
        raise user_error(f"no pack knows the product {product[:40]!r}", f"choose {join_words(products, 'or', most=20)}")
    return visit.page("rulebook.html", book=book(rulebook, day, config, product), products=products)
