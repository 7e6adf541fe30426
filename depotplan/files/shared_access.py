"""Opens a file for reading while another program, such as Excel, has it open."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

_GENERIC_READ = 0x80000000
_SHARE_READ_WRITE_AND_DELETE = 0x7
_OPEN_EXISTING = 3


def open_shared(path: Path) -> BinaryIO:
    """Excel holds a OneDrive workbook with the right to delete it. Windows then refuses a plain `open`."""
    return open(path, "rb", opener=_descriptor)


def _descriptor(path: str, flags: int) -> int:
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create_file.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
        create_file.restype = HANDLE
        handle = create_file(
            os.fspath(path), _GENERIC_READ, _SHARE_READ_WRITE_AND_DELETE, None, _OPEN_EXISTING, 0, None
        )
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return msvcrt.open_osfhandle(handle, flags)
    return os.open(path, flags)
