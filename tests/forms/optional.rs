//! Optional variables.

use csp_runtime::prelude::*;

csp! {
    enum Shift { Day, Night }

    model Slots {
        var start: Option<u32> in 0..10;
        var shifts: [Option<Shift>; 2];
        var end: u32 = start.unwrap_or(20) + 1;
        search start, shifts;
    }
}

meanings! {
    single {
        let (two, nothing): (Option<i8>, Option<i8>) = (Some(2), None);
        var a, b: Option<i8> in [-1, 0, 2];
        var x: i8 in -2..3;
    } |s| {
        (a.is_some()) => s.a.is_some(),
        (a.is_none() || b.is_none()) => s.a.is_none() || s.b.is_none(),
        (a == None) => s.a.is_none(),
        (None != a) => s.a.is_some(),
        (a == b) => s.a == s.b,
        (a != b) => s.a != s.b,
        (a == Some(x)) => s.a == Some(s.x),
        (a != Some(x + 1)) => s.a != Some(s.x + 1),
        (a == two && b != nothing) => s.a == Some(2) && s.b.is_some(),
        (a.unwrap_or(x) + b.unwrap_or(1) == 1) => s.a.unwrap_or(s.x) + s.b.unwrap_or(1) == 1,
        (a.unwrap() <= x) => s.a.is_some_and(|a| a <= s.x),
        (a.is_some_and(|a| a > x)) => s.a.is_some_and(|a| a > s.x),
        (a.is_none_or(|a| a * a == 1)) => s.a.is_none_or(|a| a * a == 1),
        (a.map_or(7, |a| a - x) > 1) => s.a.map_or(7, |a| a - s.x) > 1,
        (if let Some(v) = a { v < x } else { x == 0 }) => s.a.map_or(s.x == 0, |v| v < s.x),
        (match a { Some(0) => x == 1, Some(v) if v > 0 => x == v, Some(_) => false, None => true })
            => match s.a { Some(0) => s.x == 1, Some(v) if v > 0 => s.x == v, Some(_) => false, None => true },
        (match (a, b) { (Some(p), Some(q)) => p < q, (None, _) => x > 0, _ => false })
            => match (s.a, s.b) { (Some(p), Some(q)) => p < q, (None, _) => s.x > 0, _ => false },
        (if let Some(p) = a && let Some(q) = b && p != q { p + q == x } else { x == 0 })
            => match (s.a, s.b) { (Some(p), Some(q)) if p != q => p + q == s.x, _ => s.x == 0 },
        (a == if x > 0 { Some(x) } else if x < 0 { b } else { None })
            => s.a == if s.x > 0 { Some(s.x) } else if s.x < 0 { s.b } else { None },
        (matches!(a, None | Some(2))) => matches!(s.a, None | Some(2)),
    }
}

meanings! {
    arrays {
        var o: [Option<u8>; 3] in 1..3;
        var k: Option<Shift>;
        var i: usize in 1..4;
    } |s| {
        (o[i].is_some()) => s.o.get(s.i).is_some_and(Option::is_some),
        (o[i].is_none()) => s.o.get(s.i) == Some(&None),
        (o[i] == o[0]) => s.o.get(s.i) == Some(&s.o[0]),
        (o[i] != Some(1)) => s.o.get(s.i).is_some_and(|&it| it != Some(1)),
        (o[i].unwrap_or(0) < 2) => s.o.get(s.i).is_some_and(|it| it.unwrap_or(0) < 2),
        (count(v.is_some() for v in o) == i) => s.o.iter().flatten().count() == s.i,
        (sum(o.iter().flatten()) == 3) => s.o.iter().flatten().sum::<u8>() == 3,
        (all_different(v for n in 0..3 if let Some(v) = o[n])) => [1, 2].iter().all(|v| s.o.iter().flatten().filter(|&it| it == v).count() < 2),
        (max(v for v in o.iter().flatten()) == 1) => s.o.iter().flatten().max() == Some(&1),
        (o.iter().flatten().min().unwrap_or(3) == i) => usize::from(*s.o.iter().flatten().min().unwrap_or(&3)) == s.i,
        (k == Some(Shift::Night) || o[1..].iter().all(|v| v.is_none())) => s.k == Some(Shift::Night) || s.o[1..] == [None, None],
    }
}

#[test]
fn none_is_one_more_value() {
    let model = Slots::new().unwrap();
    assert_eq!(model.count(), Ok(11 * 9));
    let (v, domains) = (model.vars(), model.propagate().unwrap());
    assert_eq!(domains.start.to_string(), "{None, Some(0..=9)}");
    assert_eq!((domains.start.min(), domains.start.max(), domains.start.len()), (None, Some(9), 11));
    let none =
        model.solver().assume(v.start.is_none()).assume(v.shifts[1].eq(Some(Shift::Night))).solve().solution().unwrap();
    assert_eq!((none.start, none.end, none.shifts[1]), (None, 21, Some(Shift::Night)));
    assert_eq!(model.solver().assume(v.start.ge(Some(8))).count(), Ok(2 * 9));
    assert_eq!(model.solver().require(v.start.is_some()).unwrap().count(), Ok(10 * 9));
    let wrong = SlotsSolution { start: Some(10), ..none };
    assert!(model.check(&wrong).unwrap_err().to_string().contains("`start = Some(10)` is outside its domain"));
    let clash = model.solver().assume(v.start.is_none()).assume(v.end.le(5)).conflict().unwrap().to_string();
    assert!(clash.contains("start == None"), "{clash}");
}

#[test]
fn statements_bind_the_value() {
    csp! {
        model Pair {
            var a, b: Option<u8> in 0..3;
            if let Some(a) = a { a > 0; }
            match b {
                Some(b) => a == Some(b),
                None => {}
            }
        }
    }
    let found: std::collections::BTreeSet<_> = Pair::new().unwrap().solutions().map(|s| (s.a, s.b)).collect();
    assert_eq!(found, [(None, None), (Some(1), None), (Some(2), None), (Some(1), Some(1)), (Some(2), Some(2))].into());
}
