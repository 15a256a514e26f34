"""Hold what a caller says that maps are. This module is light, for the command line."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypeVar, get_args

from ..errors import InputError
from .contents import Alpha, Content, Green, Space
from .roles import Role

Value = TypeVar("Value")
# One value for a single image, or for a material a value by each map's name.
ByName: TypeAlias = Value | Mapping[str, Value] | None
Holds: TypeAlias = str | Sequence[Content]
_ALLOWED = {"role": Role, "holds": Content, "alpha": Alpha, "green": Green, "space": Space}


@dataclass(frozen=True)
class Choice:
    """Hold what is said of one map."""

    role: Role | None = None
    holds: tuple[Content, ...] | None = None
    alpha: Alpha | None = None
    green: Green | None = None
    space: Space | None = None
    is_albedo: bool = False

    @property
    def is_data(self) -> bool:
        """Return whether the map is said to be anything but colour."""
        return (self.holds[0] if self.holds else self.role) not in (None, "colour")


@dataclass(frozen=True, kw_only=True)
class Choices:
    role: ByName[Role] = None
    holds: ByName[Holds] = None
    alpha: ByName[Alpha] = None
    green: ByName[Green] = None
    space: ByName[Space] = None
    albedo: str | None = None

    def check_words(self) -> None:
        for option, allowed in _ALLOWED.items():
            given = getattr(self, option)
            for value in (
                given.values() if isinstance(given, Mapping) else [given][: given is not None]
            ):
                for word in _listed(value) if option == "holds" else [value]:
                    if word not in get_args(allowed):
                        words = ", ".join(get_args(allowed))
                        raise InputError(f"{option} must be one of {words}, not {word!r}")

    @property
    def names(self) -> set[str]:
        """Return the maps that anything is said of."""
        tables = (getattr(self, field.name) for field in fields(Choices))
        return {n for t in tables if isinstance(t, Mapping) for n in t} | {self.albedo or ""} - {""}

    def for_image(self) -> Choice:
        if self.names:
            raise InputError("choices by name are for a material; give one value, such as one role")
        return self._choice(lambda given: given)

    def for_material(self, names: Collection[str]) -> list[Choice]:
        for option, allowed in _ALLOWED.items():
            if (given := getattr(self, option)) and not isinstance(given, Mapping):
                raise InputError(
                    f"a material needs each {option} by name, such as bump={get_args(allowed)[-1]}"
                )
        if unknown := self.names - set(names):
            raise InputError(f"a choice is given for {min(unknown)!r}, but no map has that name")
        return [
            self._choice(lambda given, name=name: (given or {}).get(name), name == self.albedo)
            for name in names
        ]

    def _choice(self, pick: Any, is_albedo: bool = False) -> Choice:
        own = {option: pick(getattr(self, option)) for option in _ALLOWED}
        own["holds"] = None if own["holds"] is None else tuple(_listed(own["holds"]))
        return Choice(**own, is_albedo=is_albedo)


def _listed(holds: object) -> list[object]:
    if isinstance(holds, str):
        return [word.strip() for word in holds.split(",")]
    return list(holds) if isinstance(holds, Sequence) and holds else [holds]
