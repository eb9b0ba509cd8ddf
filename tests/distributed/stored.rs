//! What users have stored must open in every later release: the texts here never change.

use csp_runtime::Subproblem;

csp_runtime::csp! {
    enum Paint { Red, Blue }

    model Shop(price: &[u32]) {
        var paint: [Paint; 2];
        var take: [bool; price.len()];
        var wide: [[i8; 33]; 1] in -1..0;
        var spent: u32 = sum(price[i] * take[i] for i in 0..price.len());
        paint[0] < paint[1];
        for i in 1..price.len() {
            if take[i] { !take[i - 1] || price[i] > 4; }
        }
        spent in 1..=8;
        maximize spent;
    }
}

const SUBPROBLEM: &str = r#"{"format":1,"model":"Shop","fingerprint":"35395728bc4b21a9","restrictions":[[2,"<=",0]]}"#;

fn solution_text() -> String {
    let wide = ["-1"; 33].join(",");
    format!(r#"{{"paint":["Red","Blue"],"take":[true,false,true],"wide":[[{wide}]],"spent":8,"objective":8}}"#)
}

#[test]
fn a_solution_is_its_fields() {
    let shop = Shop::new(&[3, 4, 5]).unwrap();
    let best = shop.solve().solution().unwrap();
    assert_eq!(serde_json::to_string(&best).unwrap(), solution_text());
    let read: ShopSolution = serde_json::from_str(&solution_text()).unwrap();
    assert_eq!((&read, read.objective(), shop.check(&read)), (&best, 8, Ok(())));
}

#[test]
fn a_bad_solution_says_why() {
    for (from, to, message) in
        [("Blue", "Pink", "no variant `Pink`"), (r#""Red","#, "", "expected 2 values"), ("[[-1", "[[-300", "`i8`")]
    {
        let error = serde_json::from_str::<ShopSolution>(&solution_text().replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_subproblem_of_format_1_opens() {
    let shop = Shop::new(&[3, 4, 5]).unwrap();
    assert_eq!(serde_json::to_string(&shop.solver().split(2)[0]).unwrap(), SUBPROBLEM);
    let part: Subproblem = serde_json::from_str(SUBPROBLEM).unwrap();
    assert_eq!(shop.solver().within(&part).unwrap().count(), Ok(2));
    assert!(Shop::new(&[3, 4, 6]).unwrap().solver().within(&part).is_err());
    let beyond: Subproblem = serde_json::from_str(&SUBPROBLEM.replace("[[2,", "[[99,")).unwrap();
    assert!(shop.solver().within(&beyond).is_err());
}

#[test]
fn a_later_format_is_refused() {
    let error = serde_json::from_str::<Subproblem>(&SUBPROBLEM.replace(":1,", ":2,")).unwrap_err();
    assert!(error.to_string().contains("has format 2"), "{error}");
}
