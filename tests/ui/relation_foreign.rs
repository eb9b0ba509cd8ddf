use csp_runtime::csp;

mod logic {
    csp_runtime::csp! { pub enum Kleene { True, False, Unknown } }
}

csp! {
    relation known(x: logic::Kleene) { (True | Flase) }
}

fn main() {}
