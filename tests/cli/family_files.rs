//! Catalogues of other families.
