import shutil
from datetime import timedelta

import pytest
from argon2 import PasswordHasher

from checker._config import load_config
from checker._core.folders import DEMO
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._ledger import store
from checker._services.rulebook import load_rulebook
from checker._services.run import check_and_record
from checker._web import job_polling, users
from checker._web.desk import Address, Desk
from tests.web.client import DAY, FILES, PASSWORD, USERS, Site


@pytest.fixture(autouse=True)
def cheap_hashes_and_long_waits(monkeypatch):
    """Cheap hashes, and no progress page on a busy machine."""
    monkeypatch.setattr(users, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
    monkeypatch.setattr(job_polling, "WAIT_SECONDS", 120)


@pytest.fixture(scope="session")
def demo_ledger(tmp_path_factory):
    ledger, config = tmp_path_factory.mktemp("demo") / "ledger.db", load_config(DEMO / "pitcheck.yaml")
    check_and_record(
        Request([Source(path) for path in FILES], load_rulebook(config.rules), config, DAY), ledger, by="nightly"
    )
    return ledger


@pytest.fixture
def open_site(tmp_path, request):
    desks = []

    def build(full=True, named=USERS, config=DEMO / "pitcheck.yaml", **settings):
        ledger, scratch = tmp_path / "ledger.db", tmp_path / "scratch"
        scratch.mkdir(exist_ok=True)
        if full:
            shutil.copy(request.getfixturevalue("demo_ledger"), ledger)
        store.create(ledger)
        for name, role in named.items():
            users.add_user(users.users_file(ledger), name, role, PASSWORD)
        settings = {"address": Address(port=8000), "today": lambda: DAY + timedelta(1)} | settings
        desks.append(
            Desk(
                ledger=ledger,
                config=load_config(config),
                users_file=users.users_file(ledger),
                scratch=scratch,
                **settings,
            )
        )
        return Site(desks[-1])

    yield build
    for desk in desks:
        desk.jobs.stop()


@pytest.fixture
def site(open_site):
    return open_site()
