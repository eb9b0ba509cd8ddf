//! Whole models as a program would write them, with its own types for data.

use std::collections::{BTreeMap, HashMap, HashSet};

use csp_runtime::prelude::*;

fn optimum<S>(outcome: Outcome<S>) -> S {
    assert!(outcome.is_optimal());
    outcome.solution().unwrap()
}

/// Every ordering of `0..n`.
fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, item| {
        let inserted = |order: &Vec<usize>, at| [&order[..at], &[item], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=item).map(move |at| inserted(order, at))).collect()
    })
}

struct Course {
    teacher: String,
    students: u32,
    after: Option<usize>,
}

struct School {
    courses: Vec<Course>,
    seats: Vec<u32>,
    away: HashMap<String, HashSet<usize>>,
    dislike: BTreeMap<(usize, usize), u32>,
    periods: usize,
}

#[test]
fn timetable_from_structs_and_maps() {
    csp! {
        model Timetable(school: &School) {
            let n = school.courses.len();
            var period: [usize; n] in 0..school.periods;
            var room: [usize; n] in 0..school.seats.len();

            all_different(period[c] * school.seats.len() + room[c] for c in 0..n);
            for (c, course) in school.courses.iter().enumerate() {
                school.seats[room[c]] >= course.students;
                !(period[c] in school.away[&course.teacher]);
                if let Some(earlier) = course.after {
                    period[earlier] < period[c];
                }
                for (d, other) in school.courses.iter().enumerate().skip(c + 1) {
                    if course.teacher != other.teacher {
                        continue;
                    }
                    period[c] != period[d];
                }
            }
            minimize sum(*cost * (period[c] == p) for (&(c, p), cost) in &school.dislike);
        }
    }
    let course = |teacher: &str, students, after| Course { teacher: teacher.into(), students, after };
    let mut school = School {
        courses: vec![course("a", 30, None), course("a", 10, Some(0)), course("b", 25, None)],
        seats: vec![12, 30],
        away: [("a".into(), [0].into()), ("b".into(), [].into())].into(),
        dislike: [((2, 0), 5), ((2, 2), 1), ((1, 2), 2)].into(),
        periods: 3,
    };
    let best = optimum(Timetable::new(&school).unwrap().solve());
    assert_eq!((best.objective(), best.period, best.room), (3, vec![1, 2, 2], vec![1, 0, 1]));
    school.away.remove("b");
    assert_eq!(Timetable::new(&school).unwrap_err().message(), "the map has no such key");
}

#[test]
fn configurator_with_enums() {
    csp! {
        enum Engine { Petrol, Diesel, Electric }
        enum Gearbox { Manual, Automatic }

        model Car(budget: u32, wishes: &[Wish]) {
            var engine: Engine;
            var gearbox: Gearbox;
            var towbar: bool;
            var price: u32 = [200, 230, 310][engine] + if gearbox == Gearbox::Automatic { 15 } else { 0 } + 8 * towbar;

            if engine == Engine::Electric { gearbox == Gearbox::Automatic && !towbar; }
            price <= budget;
            for wish in wishes {
                match wish {
                    Wish::Engine(wanted) => engine == wanted,
                    Wish::Tow(kilos) if *kilos > 1000 => {
                        towbar;
                        engine != Engine::Petrol;
                    }
                    Wish::Tow(_) => towbar,
                    _ => {}
                }
            }
        }
    }
    enum Wish {
        Engine(Engine),
        Tow(u32),
        Nothing,
    }
    let count = |budget, wishes: &[Wish]| Car::new(budget, wishes).unwrap().count().unwrap();
    assert_eq!(count(400, &[Wish::Nothing]), 9);
    assert_eq!(count(400, &[Wish::Tow(500), Wish::Engine(Engine::Petrol)]), 2);
    let domains = Car::new(240, &[Wish::Tow(2000)]).unwrap().propagate().unwrap();
    assert_eq!((domains.engine.value(), domains.gearbox.value()), (Some(Engine::Diesel), Some(Gearbox::Manual)));
}

#[test]
fn knapsack() {
    struct Item {
        weight: u16,
        value: u64,
    }
    csp! {
        model Knapsack(items: &[Item], capacity: usize) {
            var take: [bool; items.len()];
            sum(item.weight * taken for (item, taken) in items.iter().zip(take)) <= capacity;
            maximize sum(if take[i] { items[i].value } else { 0 } for i in 0..items.len());
        }
    }
    let items = [(41, 50), (17, 26), (58, 77), (33, 35), (72, 91), (26, 38), (49, 55), (64, 86), (12, 11), (37, 52)];
    let total =
        |set: usize| (0..10).filter(|i| set >> i & 1 == 1).fold((0, 0), |t, i| (t.0 + items[i].0, t.1 + items[i].1));
    let best = (0..1 << 10).map(total).filter(|total| total.0 <= 165).map(|total| total.1).max().unwrap();
    let model = Knapsack::new(&items.map(|(weight, value)| Item { weight, value }), 165).unwrap();
    assert_eq!(optimum(model.solve()).objective(), best as i64);
}

#[test]
fn bin_packing() {
    csp! {
        model Bins(sizes: Vec<u32>, capacity: u32) {
            let n = sizes.len();
            var bin: [usize; n] in 0..n;
            var load: [u32; n] = sum(sizes[i] * (bin[i] == b) for i in 0..n) for b in 0..n;

            all(l <= capacity for l in load);
            for b in 0..n - 1 {
                load[b] >= load[b + 1];
            }
            minimize count(load[b] > 0 for b in 0..load.len());
        }
    }
    assert_eq!(optimum(Bins::new(vec![6, 6, 5, 5, 4, 4], 10).unwrap().solve()).load, [10, 10, 10, 0, 0, 0]);
    assert_eq!(optimum(Bins::new(Vec::new(), 10).unwrap().solve()).objective(), 0);
}

#[test]
fn quadratic_assignment() {
    csp! {
        model Layout<const N: usize>(flow: &[[u32; N]; N], distance: impl Fn(usize, usize) -> usize) {
            let apart: Vec<Vec<_>> = (0..N).map(|a| (0..N).map(|b| distance(a, b)).collect()).collect();
            var place: [usize; N] in 0..N;
            all_different(place);
            minimize sum(flow[i][j] * apart[place[i]][place[j]] for i in 0..N for j in i + 1..N if flow[i][j] > 0);
        }
    }
    let flow = [[0, 3, 0, 2, 7], [0, 0, 5, 1, 0], [0, 0, 0, 4, 6], [0, 0, 0, 0, 2], [0; 5]];
    let cost =
        |p: Vec<usize>| (0..25).map(|k| flow[k / 5][k % 5] as usize * p[k / 5].abs_diff(p[k % 5])).sum::<usize>();
    let best = permutations(5).into_iter().map(cost).min().unwrap();
    assert_eq!(cost(optimum(Layout::new(&flow, usize::abs_diff).unwrap().solve()).place), best);
}

#[test]
fn assignment_with_forbidden_pairs() {
    csp! {
        model Assignment(cost: &[Vec<Option<u32>>]) {
            let n = cost.len();
            var task, worker: [usize; n] in 0..n;
            inverse(task, worker);
            for w in 0..n {
                task[w] in [t for t in 0..n if cost[w][t].is_some()];
            }
            minimize sum(cost[w][task[w]].unwrap_or(0) for w in 0..n);
        }
    }
    let cost: Vec<Vec<_>> =
        (0..5).map(|w| (0..5).map(|t| (w != t).then_some((w * 7 + t * t * w + t) % 11)).collect()).collect();
    let total = |p: Vec<usize>| (0..5).map(|w| cost[w][p[w]]).sum::<Option<u32>>();
    let best = permutations(5).into_iter().filter_map(total).min();
    assert_eq!(total(optimum(Assignment::new(&cost).unwrap().solve()).task), best);
}

#[test]
fn nonogram() {
    fn blocks(clue: &[usize]) -> Automaton {
        let word: Vec<bool> = clue.iter().flat_map(|&run| std::iter::repeat_n(true, run).chain([false])).collect();
        let waits = (0..=word.len()).filter(|&at| at == 0 || !word[at - 1]).map(|at| (at, false, at));
        let steps = word.iter().enumerate().map(|(at, &cell)| (at, cell, at + 1));
        Automaton::new(0, [word.len().saturating_sub(1), word.len()], steps.chain(waits))
    }
    csp! {
        model Nonogram(rows: &[&[usize]], columns: &[&[usize]]) {
            var cell: [[bool; columns.len()]; rows.len()];
            for (row, clue) in cell.iter().zip(rows) {
                regular(row, &blocks(clue));
            }
            for c in 0..columns.len() {
                let column = [row[c] for row in cell];
                regular(column, &blocks(columns[c]));
            }
        }
    }
    let model = Nonogram::new(&[&[1, 1], &[3], &[1]], &[&[2], &[2], &[2]]).unwrap();
    let pictures: Vec<_> = model.solutions().map(|picture| picture.cell).collect();
    assert_eq!(pictures, [[[true, false, true], [true; 3], [false, true, false]]]);
}

#[test]
fn rectangle_packing() {
    csp! {
        model Packing(sizes: &[(u32, u32)], (width, height): (u32, u32)) {
            var x: [u32; sizes.len()] in 0..width;
            var y: [u32; sizes.len()] in 0..height;
            for (i, &(w, h)) in sizes.iter().enumerate() {
                let (right, top) = (x[i] + w, y[i] + h);
                right <= width && top <= height;
                for j in 0..i {
                    right <= x[j] || top <= y[j] || x[j] + sizes[j].0 <= x[i] || y[j] + sizes[j].1 <= y[i];
                }
            }
            cumulative(x, s.0 for s in sizes, s.1 for s in sizes, height);
        }
    }
    // The three tilings of 3 by 2 with dominoes; two of them have one upright, and the flat ones can swap.
    assert_eq!(Packing::new(&[(2, 1), (2, 1), (1, 2)], (3, 2)).unwrap().count(), Ok(4));
}

#[test]
fn minesweeper_from_text() {
    csp! {
        model Mines(board: &[&str]) {
            let (height, width) = (board.len() as isize, board[0].len() as isize);
            var mine: [[bool; width]; height];
            for (r, line) in (0_isize..).zip(board) {
                for (c, symbol) in (0_isize..).zip(line.chars()) {
                    let Some(clue) = symbol.to_digit(10) else { continue };
                    !mine[r][c];
                    count(mine[i][j] for i in r - 1..=r + 1 for j in c - 1..=c + 1 if i in 0..height && j in 0..width) == clue;
                }
            }
        }
    }
    let boards: Vec<_> = Mines::new(&["???", "121"]).unwrap().solutions().map(|board| board.mine).collect();
    assert_eq!(boards, [[[true, false, true], [false; 3]]]);
}

#[test]
fn rota_with_windows() {
    csp! {
        model Rota(days: usize, most: usize) {
            var works: [bool; days];
            for first in 0..=days - most - 1 {
                sum(works[first..=first + most]) <= most;
            }
        }
    }
    // Words without two ones in a row are counted by the Fibonacci numbers.
    assert_eq!(Rota::new(8, 1).unwrap().count(), Ok(55));
    assert_eq!(Rota::new(2, 5).unwrap().count(), Ok(4));
}

#[test]
fn set_cover_by_names() {
    csp! {
        model Cover<'a>(skills: &[&'a str], people: &BTreeMap<&'a str, Vec<&'a str>>, fee: &HashMap<&'a str, u32>) {
            var hired: [bool; people.len()];
            for skill in skills {
                any(hired[p] for (p, has) in people.values().enumerate() if has.contains(skill));
            }
            minimize sum(fee[name] * h for (name, h) in people.keys().zip(hired.iter()));
        }
    }
    let people = [("a", vec!["x", "y"]), ("b", vec!["y", "z"]), ("c", vec!["z"])].into();
    let model = Cover::new(&["x", "y", "z"], &people, &[("a", 3), ("b", 4), ("c", 2)].into()).unwrap();
    assert_eq!(optimum(model.solve()).hired, [true, false, true]);
}

#[test]
fn seating_with_a_newtype_and_an_alias() {
    type Seat = u8;
    struct Guests(usize);
    impl std::ops::Deref for Guests {
        type Target = usize;

        fn deref(&self) -> &usize {
            &self.0
        }
    }
    csp! {
        model Seating(guests: Guests, apart: &[[usize; 2]]) {
            var seat: [Seat; *guests] in 0..*guests;
            all_different(seat.iter());
            seat[0] == 0;
            for &[a, b] in apart {
                let gap = abs(seat[a] - seat[b]);
                min(gap, *guests - gap) > 1;
            }
        }
    }
    assert_eq!(Seating::new(Guests(5), &[[0, 1]]).unwrap().count(), Ok(12));
}
