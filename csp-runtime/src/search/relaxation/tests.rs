//! The relaxation against brute force.
