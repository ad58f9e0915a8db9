"""Starts Spark on this machine, or joins the cluster that the config names."""

import os
import shutil
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from checker._core.errors import user_error
from checker._core.imports import allow_pandas

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_JOINS = {"spark.sql.autoBroadcastJoinThreshold": "-1", "spark.sql.adaptive.autoBroadcastJoinThreshold": "4m"}
"""Spark's guess at a checkpoint's size can be far too low, so a table is broadcast only once it has been measured."""

_EXACT = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "true",
    "spark.sql.decimalOperations.allowPrecisionLoss": "false",
}
"""The answers depend on these, so the config cannot change them."""


def is_local(where: Mapping[str, Any]) -> bool:
    return "connect" not in where and str(where.get("master", "local")).startswith("local")


def require_spark(where: Mapping[str, Any]) -> None:
    """Raises an error that says what to install or change, unless Spark can be started."""
    if find_spec("pyspark") is None or find_spec("sqlglot") is None:
        raise user_error("--engine spark needs the spark extra", 'run pip install ".[spark]" in pitcheck\'s folder')
    java = Path(os.environ["JAVA_HOME"]) / "bin" / "java" if os.environ.get("JAVA_HOME") else "java"
    if "connect" not in where and shutil.which(java) is None:
        raise user_error(
            "--engine spark needs Java", "install Java 17 or later, and put it on the PATH or set JAVA_HOME"
        )
    if "connect" in where and "master" in where:
        raise user_error("the config gives Spark both a master and a connect address", "keep one")


def _quiet_logging(scratch: Path) -> Path:
    """Writes settings that silence Spark's own log. What goes wrong comes back as an exception."""
    lines = [
        "rootLogger.level = fatal",
        "rootLogger.appenderRef.a.ref = a",
        "appender.a.type = Null",
        "appender.a.name = a",
    ]
    (file := scratch / "log4j2.properties").write_text("\n".join(lines), encoding="utf-8")
    return file


def open_session(where: Mapping[str, Any], scratch: Path, memory_limit: int) -> "SparkSession":
    """Returns a session on this machine, or on the cluster that the config names."""
    allow_pandas()
    from pyspark.sql import SparkSession

    settings = {}
    if "connect" in where:
        builder = SparkSession.builder.remote(where["connect"])
    else:
        builder = SparkSession.builder.master(where.get("master", "local[*]")).appName("pitcheck")
        settings = {
            "spark.driver.memory": f"{max(memory_limit // 2**20, 1024)}m",
            "spark.driver.maxResultSize": "0",
            "spark.driver.defaultJavaOptions": f"-Dlog4j2.configurationFile={_quiet_logging(scratch).as_uri()}",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.sql.warehouse.dir": str(scratch / "warehouse"),
        }
    if is_local(where):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        settings |= {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.local.dir": str(scratch / "spark"),
            "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
        }
    own = {
        key: str(value).lower() if isinstance(value, bool) else str(value)
        for key, value in where.get("settings", {}).items()
    }
    for key, value in (settings | _JOINS | own | _EXACT).items():
        builder = builder.config(key, value)
    try:
        return builder.getOrCreate()
    except Exception as error:  # pyspark has no one type for a JVM or a cluster that will not start
        reason = str(error).strip().partition("\n")[0]
        raise user_error(
            f"Spark did not start ({reason})", "check Java 17 or later, and spark: in the config"
        ) from None
