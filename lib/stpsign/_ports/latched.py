"""The output of a Sign that needs no refresh. It answers the same calls as an engine."""

from .static import StaticOutput

if False:  # for types only
    from .interfaces import Packs


class LatchedOutput(StaticOutput):
    """A frame is displayed as soon as it is latched, so there is never anything to wait for."""

    pass_us = tail_us = 0
    refresh_hz, stretch = 0.0, 256

    def present(self, packer: "Packs", limit: int, wait: bool) -> None:
        packer.pack(self.frame)
        self._show_within(limit)

    def _show_within(self, limit: int) -> None:
        # Apart from `present`, and as small as `show`, so that its state stays off the heap.
        if not self.running:
            self._shown[:], self._limit = self.frame, limit
            self.resume()
            return
        try:
            if limit < self._limit:
                self._set_limit(limit)
            self._send(self.frame)
            self._shown[:] = self.frame
            if limit > self._limit:
                self._set_limit(limit)
        except:
            self.suspend()
            raise

    def pending(self) -> bool:
        return False

    def wait(self) -> None:
        pass
