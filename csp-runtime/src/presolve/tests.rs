//! Each reduction against brute force.
