//! Questions in other families, with no file.
