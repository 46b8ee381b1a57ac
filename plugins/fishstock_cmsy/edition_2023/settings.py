"""The settings that CMSY and BSM have in common."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, PrivateAttr, computed_field, field_validator

from fishstock import Stock
from fishstock.sampling import SamplerSettings
from fishstock_cmsy.edition_2023.network import Networks, read_networks

Side = Literal["below", "above"]
CHOICES = ("network", "start_class", "mid_class", "end_class", "priors_from_index")


class EditionSettings(SamplerSettings):
    """The settings that CMSY and BSM share: the edition, and the choices of the 2023 edition.

    The network file is read when the settings are checked, and its weights are kept with them.
    """

    edition: Literal["2017", "2019", "2023"] = Field(
        "2017", description="The script to follow: 2017, 2019, or 2023 for CMSY++."
    )
    network: str | None = Field(
        None,
        description="2023: your copy of CMSY++'s ffnn.bin, to choose the three classes.",
        json_schema_extra={"format": "path"},
    )
    start_class: Side | None = Field(
        None, description="2023: whether the stock began below or above Bmsy."
    )
    mid_class: Side | None = Field(None, description="2023: likewise for the mid year.")
    end_class: Side | None = Field(None, description="2023: likewise for the last year.")
    priors_from_index: bool = Field(
        False, description="2023: whether the index shapes the default depletion ranges."
    )
    _networks: Networks | None = PrivateAttr(None)

    @field_validator("network")
    @classmethod
    def _check_network_file(cls, path: str | None) -> str | None:
        if path is not None:
            read_networks(Path(path))
        return path

    def model_post_init(self, _: Any, /) -> None:
        self._networks = None if self.network is None else read_networks(Path(self.network))

    @property
    def networks(self) -> Networks | None:
        return self._networks

    @computed_field  # type: ignore[prop-decorator]
    @property
    def network_sha256(self) -> str | None:
        """Return the file's digest, so that results name its content and a change is noticed."""
        return self._networks.sha256 if self._networks else None

    def unused(self, method: str) -> list[str]:
        """Return a warning if choices of the 2023 edition were made for another edition."""
        made = [f"`{method}.{name}`" for name in CHOICES if getattr(self, name)]
        if self.edition == "2023" or not made:
            return []
        return [f"Only the 2023 edition uses {', '.join(made)}. Set `{method}.edition` to 2023."]

    def following(self, stock: Stock) -> Self:
        """Return the settings with an earlier CMSY++ run's choices, unless they make their own."""
        cmsy, own = stock.earlier.get("cmsy"), any(getattr(self, name) for name in CHOICES)
        if cmsy is None or cmsy.settings.get("edition") != "2023" or own:
            return self
        classes = cmsy.diagnostics["classes"].items()
        sides = {f"{year}_class": side for year, side in classes if side != "fixed"}
        from_index = {"priors_from_index": cmsy.settings["priors_from_index"]}
        return self.model_copy(update=sides | from_index)
