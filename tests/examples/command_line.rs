use std::time::Duration;

use csp::cli::{self, Arguments};
use csp::gantt::Gantt;
use csp::instances::JobShop;

fn parse(line: &str) -> Result<Arguments, String> {
    Arguments::parse(line.split_whitespace().map(Into::into)).map_err(|error| error.to_string())
}

#[test]
fn the_time_limit_is_a_position_or_an_option() {
    for line in ["file 2.5", "file 2.5s", "--time-limit 2.5 file", "file --time-limit=2.5", "--time-limit 2.5"] {
        assert_eq!(parse(line).unwrap().time_limit, Duration::from_millis(2500), "{line}");
    }
}

#[test]
fn an_instance_is_chosen_by_an_option() {
    for line in ["file --instance la01 5", "--instance=la01 file"] {
        assert_eq!(parse(line).unwrap().choice.as_deref(), Some("la01"), "{line}");
    }
    assert!(parse("file --instance").unwrap_err().contains("needs a name"));
}

#[test]
fn a_picture_is_asked_for_by_an_option() {
    for line in ["file --svg out.svg 5", "--svg=out.svg file"] {
        assert_eq!(parse(line).unwrap().svg, Some("out.svg".into()), "{line}");
    }
    for line in ["file --svg", "--svg --time-limit 5"] {
        assert!(parse(line).unwrap_err().contains("needs a file"), "{line}");
    }
}

#[test]
fn bad_arguments_are_named() {
    for (line, word) in [("f soon", "soon"), ("f -1", "-1"), ("f nan", "nan"), ("f 1 2", "`2`"), ("--fast", "--fast")] {
        assert!(parse(line).unwrap_err().contains(word), "{line}");
    }
    assert_eq!(parse("").unwrap().size(8, 20).unwrap(), 8);
    assert_eq!(parse("12").unwrap().size(8, 20).unwrap(), 12);
    assert!(parse("21").unwrap().size(8, 20).unwrap_err().to_string().contains("1 to 20"));
}

#[test]
fn an_error_names_the_file() {
    let error = |path| cli::load(crate::data(path), JobShop::parse).unwrap_err().to_string();
    assert!(error("jobshop/none").contains("none: "));
    assert!(error("tsp/villages.tsp").contains("villages.tsp: line 6: "));
}

#[test]
fn a_chart_shows_each_bar_and_scales_to_fit() {
    let mut chart = Gantt::default();
    chart.row("saw", [('A', 0..3), ('B', 5..12), ('C', 4..4)]);
    chart.row("drill", [('A', 3..5)]);
    assert_eq!(chart.to_string(), "saw   |AAA..BBBBBBB|\ndrill |...AA.......|\n       0         10");
    chart.row("oven", [('B', 12..1 << 40)]);
    assert!(chart.to_string().lines().all(|line| line.len() < 130));
}
