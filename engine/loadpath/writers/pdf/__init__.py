"""A sheet as PDF, through typst. All text reaches typst as quoted strings, never as markup."""
