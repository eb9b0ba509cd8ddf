use csp_runtime::csp;

mod logic {
    csp_runtime::csp! { pub enum Kleene { True, False, Unknown } }
}

csp! {
    relation known(x: logic::Kleene) { (True | Flase) }
}

csp! {
    enum Light { Red, Green }
    enum Wine { White, Red }
}

fn main() {
    type Light = Wine;
    csp! { relation red(light: Light) { (Red) } }
}
