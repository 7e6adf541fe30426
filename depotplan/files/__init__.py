"""Files in and out: workbooks to networks, plans to workbooks, and saved projects."""
