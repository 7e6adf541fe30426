"""The window. Qt is imported only in this package."""
