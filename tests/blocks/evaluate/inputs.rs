//! The model's parameters as values.

use super::value::Value;
use crate::data::{Data, Item, TRANSITIONS};

fn numbers<T: TryInto<i128> + Copy>(items: &[T]) -> Value {
    Value::list(items.iter().copied().map(Value::number))
}

pub fn input(d: &Data, text: &str) -> Value {
    let fields = |item: &Item<usize>| numbers(&[item.weight as usize, item.kind, item.open.into()]);
    match text {
        "d" => Value::list([]),
        "d.a" => Value::number(d.a),
        "d.b" => Value::number(d.b),
        "d.s" => Value::number(d.s),
        "d.z" => Value::number(d.z),
        "d.h" => Value::number(d.h),
        "d.j" => Value::number(d.j),
        "d.n" => Value::number(d.n),
        "d.k" => Value::number(d.k),
        "d.len" => Value::number(d.len),
        "d.yes" => Value::number(d.yes),
        "d.no" => Value::number(d.no),
        "e" => Value::number(d.e),
        "f" => Value::number(d.f),
        "d.some" => numbers(d.some.as_slice()),
        "d.w" => numbers(&d.w),
        "d.v" => numbers(&d.v),
        "d.m" => Value::list(d.m.iter().map(|row| numbers(row))),
        "d.fees" => Value::list(d.fees.values().copied().map(Value::number)),
        "d.rows" => numbers(d.rows.as_flattened()),
        "items" => Value::list(d.items.iter().map(fields)),
        "&d.automaton()" => numbers(TRANSITIONS.map(<[i32; 3]>::from).as_flattened()),
        _ => panic!("there is no input `{text}`"),
    }
}
