"""The rulebook on any date."""

from fastapi import Response

from checker._core.errors import user_error
from checker._core.formatting import join_words
from checker._packtools.chapters import build_book
from checker._services.workspace import open_workspace
from checker._web.auth import Admitted, Router
from checker._web.users import Role

router = Router()


@router.page("/rulebook", Role.READ_ONLY)
def show_rulebook(ctx: Admitted) -> Response:
    workspace = open_workspace(ctx.desk.current_config())
    config, rulebook = workspace.config, workspace.rulebook
    day = None if ctx.text("versions") == "all" else ctx.day("date") or ctx.desk.today()
    product, products = ctx.text("product") or None, sorted(rulebook.products)
    if product and product not in products:
        raise user_error(f"no pack knows the product {product[:40]!r}", f"choose {join_words(products, 'or', most=20)}")
    return ctx.render("rulebook.html", book=build_book(rulebook, day, config, product), products=products)
