"""Puts a folder on the user's PATH, or takes it off: user_path.py add|remove FOLDER

NSIS cannot do this safely, since it cuts a text off at 1,024 characters.
"""

import sys


def changed(path: str, folder: str, *, add: bool) -> str:
    entries = path.split(";") if path else []
    others = [entry for entry in entries if entry.rstrip("\\").lower() != folder.lower()]
    return ";".join([*others, folder] if add else others)


def main(action: str, folder: str) -> None:
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path = ""
            kind = winreg.REG_EXPAND_SZ
        winreg.SetValueEx(key, "Path", 0, kind, changed(path, folder, add=action == "add"))


if __name__ == "__main__":
    main(*sys.argv[1:])
