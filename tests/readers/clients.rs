//! The catalogue in other SQL clients.
