//! The ids that a new catalogue would give to the matches of a question.
