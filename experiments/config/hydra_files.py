"""Config files, ours and the user's, through Hydra's public interface."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import resources
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.conf import HydraConf
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import DictConfig, OmegaConf

from faom.errors import InputError
from faom.experiments.checks import suggestion

CONFIG_FOLDER = Path(__file__).resolve().parents[2] / "conf"
# Hydra takes any key below these, and we check it against the dataset or method that it is for.
OPEN_PARTS = ("dataset", "graphs", "method", "methods", "lineup")
_before_ours: ContextVar[tuple[Path, ...]] = ContextVar("before_ours", default=())


class UsersFoldersFirst(SearchPathPlugin):
    """Hydra by itself looks in our folder before any of the user's."""

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in _before_ours.get():
            search_path.prepend("user", f"file://{folder}", SearchPathQuery(provider="main"))


@contextmanager
def preferring(folders: Iterable[Path], overrides: list[str]) -> Iterator[None]:
    """Within the block, Hydra takes a config from these folders or its search path before ours."""
    folders = [folder.absolute() for folder in (*folders, *_search_path(overrides))]
    # A folder's own config.yaml would hide ours, so it comes first only where it must.
    first = [one for one in folders if replacing_files([one]) or not (one / "config.yaml").exists()]
    if hiding := [one / "config.yaml" for one in first if (one / "config.yaml").exists()]:
        raise InputError(f"{hiding[0]} would hide our main config. Rename it, or move it away.")
    for file in replacing_files(first):
        if re.search(rf"^defaults:[^:]*[\s\[]{file.stem}[\s,\]]", file.read_text(), re.MULTILINE):
            raise InputError(
                f"{file} takes the place of our config, and so cannot extend it. Copy what it "
                "needs from ours, or give it another name."
            )
    parts = OmegaConf.create({name: {} for name in OPEN_PARTS})
    for name in OPEN_PARTS:
        OmegaConf.set_struct(parts[name], False)
    ConfigStore.instance().store("open_parts", parts, group="faom", package="_global_")
    Plugins.instance().register(UsersFoldersFirst)
    token = _before_ours.set(tuple(first))
    try:
        yield
    finally:
        _before_ours.reset(token)


def adding_or_changing(override: str) -> str:
    """Hydra refuses a `+` before a key that exists, and a user need not know which of ours do."""
    return f"+{override}" if re.match(r"\+(dataset|graphs|methods?)\.", override) else override


def without_hydra(config: DictConfig) -> DictConfig:
    """The part of a composed config that a job gets."""
    return OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])


def composed(name: str | None, overrides: list[str], folders: Iterable[Path] = ()) -> DictConfig:
    """A config with its `hydra` part. Any Hydra that is running is left as it was."""
    folders, overrides = list(folders), list(map(adding_or_changing, overrides))
    if folders and not _search_path(overrides):
        entries = ",".join(_in_quotes(f"file://{one.absolute()}") for one in folders)
        overrides.insert(0, f"hydra.searchpath=[{entries}]")
    running = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with (
            preferring(folders, overrides),
            initialize_config_dir(str(CONFIG_FOLDER), version_base="1.3"),
        ):
            return compose(name, overrides, return_hydra_config=True)
    except HydraException as error:
        raise InputError(explained(error)) from None
    finally:
        if running:
            GlobalHydra.instance().initialize(running)


def _in_quotes(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def explained(error: HydraException) -> str:
    """Hydra's message. Its only advice on a misspelt key is to add it, so we suggest a better."""
    cause: Any = error.__cause__
    key, beside = str(getattr(cause, "full_key", "")), getattr(cause, "parent_node", None)
    parent = key[: key.rfind(".") + 1]
    known = [parent + str(name) for name in beside] if isinstance(beside, DictConfig) else []
    if key not in known and (meant := suggestion(key, [*known, "experiment"])):
        # A user's own dataset or method may rightly add a key below the top level.
        adding = f" To add it instead, use +{key}=..." if parent else ""
        return f"There is no setting {key!r}.{meant}{adding}"
    return str(error)


def config_folders(hydra: HydraConf) -> list[Path]:
    """The user's folders of configs, in the order in which Hydra looks in them."""
    sources = [one for one in hydra.runtime.config_sources if one.provider not in ("hydra", "main")]
    found = (folder for one in sources for folder in _folders(f"{one.schema}://{one.path}"))
    return list(dict.fromkeys(found))


def config_files(hydra: HydraConf, group: str) -> dict[str, Path]:
    """The file that each `group=NAME` would choose."""
    folders = [CONFIG_FOLDER, *reversed(config_folders(hydra))]
    return {path.stem: path for folder in folders for path in (folder / group).glob("*.yaml")}


def file_content(hydra: HydraConf, group: str, name: str) -> dict[str, Any]:
    """What `group=name` would compose, unresolved."""
    file = config_files(hydra, group).get(name)
    if file and file.is_relative_to(CONFIG_FOLDER):  # Ours inherit nothing, and this is quicker.
        config = OmegaConf.load(file)
    else:
        config = composed(None, [f"+{group}='{name}'"], config_folders(hydra)).get(group)
    content: Any = OmegaConf.to_container(config) if config else {}
    return dict(content)


def is_ours(group: str, name: str) -> bool:
    """Whether we have a config of this name."""
    return (CONFIG_FOLDER / group / f"{name}.yaml").is_file()


def replacing_files(folders: Iterable[Path]) -> list[Path]:
    """The configs in these folders that take the place of ours."""
    ours = [path.relative_to(CONFIG_FOLDER) for path in CONFIG_FOLDER.glob("*/**/*.yaml")]
    theirs = [folder for folder in folders if folder.resolve() != CONFIG_FOLDER]
    return sorted(folder / name for folder in theirs for name in ours if (folder / name).exists())


def _search_path(overrides: list[str]) -> list[Path]:
    given = [one for one in overrides if one.lstrip("+").startswith("hydra.searchpath=")]
    entries = OverridesParser.create().parse_override(given[-1]).value() if given else []
    return (
        [folder for one in entries for folder in _folders(str(one))]
        if isinstance(entries, list)
        else []
    )


def _folders(entry: str) -> list[Path]:
    """The folder that an entry of Hydra's search path names, if there is one."""
    scheme, _, place = entry.rpartition("://")
    if scheme == "pkg":
        with suppress(ImportError, TypeError):
            return [Path(str(resources.files(place.replace("/", "."))))]
    return [Path(place).absolute()] if scheme in ("", "file") else []
