"""The application that runs a sign from its folder."""

import gc

if False:  # for types only
    from stpsign._app_api import Json


def run(folder: str = "sign", *, _values: "Json | None" = None) -> None:
    """Play the folder's show until Ctrl-C, which leaves the sign dark.

    If the sign cannot be built, say why and return, with the pins untouched.
    """
    # The sign takes its buffers before the rest is imported, while the heap is in one piece.
    from stpsign import Sign

    try:
        sign = Sign.from_file(folder + "/sign.json")
    except Exception as error:
        from ._log import Log, describe

        Log(folder).record("stopped: " + describe(error))
        return
    threshold = gc.threshold()
    with sign:
        # Code that is loaded between pieces of garbage would leave the free heap in splinters.
        gc.collect()
        gc.threshold(16384)  # for good, as each item and each request makes garbage too
        try:
            from ._application import Application

            gc.collect()
            Application(sign, folder).play(_values)
        finally:
            gc.threshold(threshold)
