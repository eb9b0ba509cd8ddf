use csp_runtime::csp;

csp! {
    model Forms(w: &[i32]) {
        var x in 0..9;
        x == i32::pow(2, sum(i for i in 0..2));
        count(x == i for i in 0..3 if let 1 = sum(j for j in 0..i)) == 1;
        (sum(i for i in 0..3), 1) < (4, 1);
        let n = w.iter().filter(|v| matches!(v, 1 if x > 0)).count();
        let m = { let k = w.iter().any(|x| *x > 0); if k { x } else { 0 } };
    }
}

macro_rules! hidden {
    ($x:ident) => {
        csp! {
            model Hidden(w: &[i32]) {
                var $x in 0..9;
                let n = w.iter().fold(0, |n, x| n + x + $x);
            }
        }
    };
}

hidden!(x);

fn main() {}
