//! Bad data is a `ModelError` that says where.

use csp_runtime::prelude::*;

struct Job {
    steps: Vec<u32>,
}

csp! {
    model Indexed(jobs: &[Job], pairs: &[(usize, usize)]) {
        var s: [u32; jobs.len()] in 0..9;
        for &(a, b) in pairs {
            /// One after another.
            s[a] + jobs[a].steps[0] <= s[b];
        }
    }
}

#[test]
fn an_index_out_of_range_names_the_line_and_the_loop_values() {
    let jobs = [Job { steps: vec![1] }, Job { steps: vec![] }];
    assert!(Indexed::new(&jobs, &[(0, 1)]).is_ok());
    assert_eq!(
        Indexed::new(&jobs, &[(0, 1), (0, 2)]).unwrap_err().to_string(),
        "tests/language/data.rs:14: `s[a] + jobs[a].steps[0] <= s[b]` with a = 0, b = 2 (One after another.): \
         index 2 is out of range for a length of 2"
    );
    assert_eq!(Indexed::new(&jobs, &[(1, 0)]).unwrap_err().message(), "index 0 is out of range for a length of 0");
}

macro_rules! refused {
    ($zero:ident, $w:ident; $($name:ident: $message:literal => { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            csp! { model Case($zero: usize, $w: &[i64]) { $($body)* } }
            let error = Case::new(0, &[1, 2]).unwrap_err();
            assert!(error.message().contains($message), "{error}");
        }
    )*};
}

refused! {
    zero, w;
    negative_index: "index -1" => { var x in 0..3; x == w[zero - 1]; }
    index_in_a_let: "index 2" => { let k = w[zero + 2]; }
    index_in_a_loop_head: "index -1" => { for i in 0..w[zero - 1] { } }
    index_in_a_condition: "index 5" => { if w[5] > 0 { } }
    loop_from_below_zero: "`usize`" => { for i in zero - 1..3 { } }
    loop_to_a_quotient_by_zero: "divides by zero" => { for i in 0..6 / zero { } }
    slice_of_data: "1..3" => { var x in 0..3; x == sum(w[1..3]); }
    slice_of_variables: "3..2" => { var q: [u8; 2] in 0..3; all_different(q[3..]); }
    domain_beyond_its_type: "`u8`" => { var x: u8 in 0..=256; }
    negative_domain_of_unsigned: "`usize`" => { var x: usize in zero - 1..3; }
    definition_beyond_its_type: "`u32`" => { var a, b in 0..3; var gap: u32 = a - b; }
    definition_of_another_length: "lengths must match" => { var a in 0..3; var q: [i32; 3] = [a, a]; }
    negative_length: "length -1" => { var q: [bool; zero - 1]; }
    absurd_length: "at most" => { var q: [[bool; usize::MAX]; 2]; }
    domain_beyond_the_limit: "2^62" => { var x: i64 in 0..=i64::MAX; }
    product_beyond_the_limit: "2^62" => { var x, y, z: i32; x * y * z == 8; }
}
