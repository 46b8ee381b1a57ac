"""`fishstock app` edits and assesses a study in the browser. docs/app.md describes it.

`study` keeps the study file and its data in a temporary folder. `forms` turns its keys into
fields. `background` assesses it in child processes. `web` serves the pages.
"""
