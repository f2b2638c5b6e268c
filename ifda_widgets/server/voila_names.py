"""All that we use of Voilà beyond its documented settings, checked before the server starts.

No other file of the server imports Voilà. A release that lacks one of these names would otherwise
fail quietly: a method of ours would never be called, or a route would go unguarded.
"""

import inspect
from collections.abc import Iterable
from importlib import import_module
from importlib.metadata import version
from typing import Any

VERSION = version("voila")
_TESTED_VERSION = "0.5.13"


class UnsupportedVoila(ImportError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"Voilà {VERSION} has no {name}, which the app server needs. "
            f'Install the release that it was tested with: pip install "voila=={_TESTED_VERSION}"'
        )


def _find(module: str, name: str, members: str = "") -> Any:
    """Return a class that has these ``members``, which we call or override."""
    try:
        found = getattr(import_module(module), name)
    except (ImportError, AttributeError) as error:
        if isinstance(error, ImportError) and not (error.name or "").startswith("voila"):
            raise  # Some other package is broken, and its own message says more.
        raise UnsupportedVoila(f"{module}.{name}") from error
    _require(found, members)
    return found


def _require(owner: type, members: str) -> None:
    for member in members.split():
        if not hasattr(owner, member):
            raise UnsupportedVoila(f"{owner.__name__}.{member}")


def _text_in(module: str, text: str) -> str:
    """Return a key or a piece of a page, which Voilà only has as text in its source."""
    if text not in inspect.getsource(import_module(module)):
        raise UnsupportedVoila(f"{text!r} in {module}")
    return text


Voila = _find("voila.app", "Voila", "init_settings init_handlers listen connection_dir_root")
PageHandler = _find(
    "voila.tornado.handler", "TornadoVoilaHandler", "get_generator redirect_to_file"
)
SocketHandler = _find("voila.tornado.kernel_websocket_handler", "VoilaKernelWebsocketHandler")
ShutdownHandler = _find("voila.shutdown_kernel_handler", "VoilaShutdownKernelHandler")
RequestInfoHandler = _find("voila.request_info_handler", "RequestInfoSocketHandler")
NotebookFileHandler = _find("voila.static_file_handler", "AllowListFileHandler")
ScriptHandler = _find("voila.static_file_handler", "MultiStaticFileHandler")
TemplateFileHandler = _find("voila.static_file_handler", "TemplateStaticFileHandler")

HEARTBEAT = _text_in("voila.handler", "voila_heartbeat()")
TEMPLATES_SETTING = _text_in("voila.app", "voila_jinja2_env")
SCRIPTS_URL_KEY = _text_in("voila.utils", "fullStaticUrl")
REQUEST_INFO_VARIABLE = _text_in("voila.utils", "VOILA_WS_BASE_URL")


def pools(kernels: Any) -> dict[str, list[Any]]:
    """Return, for each notebook, the tasks that start its pooled kernels."""
    if not kernels.parent.voila_configuration.preheat_kernel:
        return {}
    if not hasattr(kernels, "_pools"):
        raise UnsupportedVoila(f"{type(kernels).__name__}._pools")
    found: dict[str, list[Any]] = kernels._pools  # noqa: SLF001
    return found


def refill_pools(kernels: Any) -> None:
    for notebook in pools(kernels):
        kernels.fill_if_needed(notebook_name=notebook)


def check_kernel_manager(kernels: Any) -> None:
    """Voilà makes this class while it starts, so it cannot be checked on import."""
    _require(type(kernels), "get_pool_size")
    if pools(kernels):
        _require(type(kernels), "get_rendered_notebook fill_if_needed")


def check_routes(routes: list[Any], handlers: Iterable[type]) -> None:
    """Make sure that each of the ``handlers``, which ours are to replace, has a route."""
    routed = {route[1] for route in routes}
    for handler in handlers:
        if handler not in routed:
            raise UnsupportedVoila(f"route to {handler.__name__}")
