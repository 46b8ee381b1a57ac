"""This process runs R. It answers pickled requests on its standard input and output."""

import os
import pickle
import sys
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

# Fixed code. The files, the function's name and the data reach it as arguments.
CALL = """
local({
  loaded <- list()
  function(files, name, arguments, seed) {
    key <- paste(c("files", files), collapse = "\\n")
    if (is.null(loaded[[key]])) {
      home <- new.env(parent = globalenv())
      for (file in files) source(file, local = home, encoding = "UTF-8")
      loaded[[key]] <<- home
    }
    set.seed(seed)
    tryCatch(
      list(value = do.call(name, arguments, envir = loaded[[key]])),
      error = function(error) list(error = conditionMessage(error))
    )
  }
})
"""


def to_r(value: Any) -> Any:
    from rpy2 import rinterface as ri

    if value is None:
        return ri.NULL
    if isinstance(value, Mapping):
        items = ri.ListSexpVector([to_r(item) for item in value.values()])
        items.names = ri.StrSexpVector([str(key) for key in value])
        return items
    array = np.asarray(os.fspath(value) if isinstance(value, os.PathLike) else value)
    flat = array.ravel(order="F")
    if array.dtype.kind == "U":
        vector = ri.StrSexpVector(flat.tolist())
    elif array.dtype.kind == "b":
        vector = ri.BoolSexpVector(flat.tolist())
    else:
        vector = ri.FloatSexpVector(np.zeros(0))
        if flat.size:
            vector = ri.FloatSexpVector.from_memoryview(flat.astype(float).data)
    if array.ndim > 1:
        vector.do_slot_assign("dim", ri.IntSexpVector(array.shape))
    return vector


def from_r(value: Any) -> Any:
    from rpy2 import rinterface as ri

    if value.typeof == ri.RTYPES.NILSXP:
        return None
    attributes = set(value.list_attrs())
    names = list(value.do_slot("names")) if "names" in attributes else None
    if value.typeof == ri.RTYPES.VECSXP:
        items = [from_r(item) for item in value]
        return items if names is None else dict(zip(names, items, strict=True))
    if value.typeof == ri.RTYPES.STRSXP:
        array = np.array([str(item) for item in value])
    elif value.typeof in (ri.RTYPES.REALSXP, ri.RTYPES.INTSXP, ri.RTYPES.LGLSXP):
        numbers = ri.baseenv["as.double"](value)
        array = np.array(numbers.memoryview() if len(numbers) else [], dtype=float)
    else:
        raise TypeError("R may return only numbers, strings, logicals and lists of them")
    if "dim" in attributes:
        return array.reshape(tuple(value.do_slot("dim")), order="F")
    if array.size == 1:
        return array.item()
    return array if names is None else dict(zip(names, array.tolist(), strict=True))


def main() -> None:
    # R and its children may read and print as they like without touching the messages.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    from rpy2 import rinterface as ri

    ri.embedded.set_initoptions(("fishstock", "--quiet", "--no-save", "--no-restore"))
    ri.initr(interactive=False)
    call = ri.evalr(CALL)
    while True:
        try:
            files, name, arguments, seed = pickle.load(requests)
        except EOFError:
            sys.exit()
        try:
            given = ri.StrSexpVector(files), to_r(name), to_r(arguments), to_r(seed)
            start = time.perf_counter()
            answer = call(*given)
            reply = {"seconds": time.perf_counter() - start, **from_r(answer)}
        except Exception as error:
            reply = {"error": str(error).strip()}
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    main()
