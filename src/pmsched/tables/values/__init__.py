"""What cells say: names, numbers, times and marks, by the `column`. Nothing here knows what a header means."""
