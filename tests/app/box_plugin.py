"""A third party's plugin. It runs only on a stock that knows `landed_boxes`."""

import threading
from pathlib import Path
from typing import Literal

from pydantic import Field

from fishstock import Estimate, Method, Result, Settings, hookimpl


class BoxSettings(Settings):
    box_weight: float = Field(20, gt=0, description="Kilograms in one box.")
    ice: Literal["none", "half"] = "none"
    stall: bool = Field(False, description="Never finish the diagnostics.")
    port: str = ""
    register_file: Path | None = None


def run(stock, settings, rng):
    tonnes = stock.known["landed_boxes"] * settings.box_weight / 1000
    return Result(estimates={"boxed": Estimate(value=tonnes, unit="t")})


def diagnose(stock, settings, rng, result):
    if settings.stall:
        threading.Event().wait()
    return result


@hookimpl
def register_methods():
    about = "boxes", "Box count", "Weighs the boxes.", "None."
    return [Method(*about, run, BoxSettings, needs=("landed_boxes",), diagnose=diagnose)]
