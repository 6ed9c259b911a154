from cli.conftest import pmsched  # noqa: F401
