"""Checks an --out file before the work starts."""

from pathlib import Path


def check_out(out: Path, suffixes: tuple[str, ...], folder: Path | None = None) -> None:
    """It must not be a file that `folder`'s show uses, nor one that the show around it does."""
    from stpsign_host.folder import show_sources

    if out.is_dir():
        raise ValueError(
            f"--out is the folder {out}: give a file, such as {out / 'sign'}{suffixes[0]}"
        )
    if out.suffix.lower() not in suffixes:
        raise ValueError(f"--out is {out}: give a name that ends in {' or '.join(suffixes)}")
    if not out.parent.is_dir():
        raise ValueError(f"--out is in {out.parent}, which does not exist: create it")
    if out.exists():
        for place in [*out.resolve().parents, *filter(None, [folder])]:
            if any(map(out.samefile, show_sources(place))):
                raise ValueError(
                    f"--out would overwrite {out}, which a show uses: give another name"
                )
