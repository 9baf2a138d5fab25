"""What surrounds the lessons: workspaces, exercises, grading and reports."""
