"""Finds the areas of the project that bring an app or routes."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent


def areas_with(module: str) -> list[str]:
    """The dotted names of the areas that have `module`, lower layers first."""
    folders = [_ROOT / name for name in ("accounts", "exchange", "exchange/pages", "marketcontrol")]
    folders += sorted((_ROOT / "classroom").glob("*"))
    return [".".join(folder.relative_to(_ROOT).parts) for folder in folders if (folder / f"{module}.py").is_file()]
