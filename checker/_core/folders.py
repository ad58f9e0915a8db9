"""Where the shipped packs, templates and demo files are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

RULES = _ROOT / "rules"
REPORTS = _ROOT / "reports"
DEMO = _ROOT / "fixtures" / "demo"
