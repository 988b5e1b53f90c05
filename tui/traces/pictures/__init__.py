"""The page, the average and the head map as pixels, in the same cells that their text would fill."""
