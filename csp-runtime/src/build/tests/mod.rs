//! Every operation of the builder, through the harness.

mod expressions;
mod globals;
mod kernels;
