//! DOT and HTML. The pages are left in the target directory for `.ci/trace_page.py`.

use std::fs;
use std::path::Path;

use csp_runtime::prelude::*;

use crate::Queens;

csp! {
    model Hostile(names: &[&str]) {
        var x, y: i64 in 0..1_i64 << 60;
        var z: [i32; 300] in 0..1000;
        for name in names {
            /// </script><img src=x onerror="window.injected = 1"> 'a' < "b" &amp; \l <!-- {data}
            x + { name.len() } < y;
        }
        y < x;
    }
}

fn hostile() -> csp_runtime::Trace {
    Hostile::new(&["</script><b>\u{2028}\"\\"]).unwrap().solver().trace_limit(3000).trace()
}

fn leave(name: &str, page: &str) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("trace-pages");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), page).unwrap();
}

#[test]
fn a_page_keeps_the_model_out_of_its_markup_and_needs_no_other_file() {
    let (page, harmless) = (hostile().to_html(), Queens::new(4).unwrap().solver().trace().to_html());
    assert_eq!(page.matches('<').count(), harmless.matches('<').count());
    assert!(page.contains(r#"\u003c/script>\u003cimg src=x onerror=\"window.injected = 1\">"#));
    for reference in ["src=", "href=", "url(", "http:", "https:"] {
        assert!(!harmless.contains(reference), "{reference}");
    }
    leave("hostile.html", &page);
}

#[test]
fn a_page_of_ten_thousand_nodes_is_small() {
    let trace = Queens::new(10).unwrap().solver().trace();
    let page = trace.to_html();
    assert!(trace.nodes().len() > 10_000 && trace.cut().is_none());
    assert!(page.len() < 400 * trace.nodes().len(), "{} bytes", page.len());
    leave("large.html", &page);
}

#[test]
fn dot_alternates_splitting_with_propagation() {
    let dot = Queens::new(4).unwrap().solver().trace().to_dot();
    assert!(dot.starts_with("digraph trace {") && dot.ends_with("}\n"));
    assert_eq!((dot.matches(" -> p").count(), dot.matches(" -> b").count()), (11, 10));
    assert_eq!((dot.matches("failed\\l").count(), dot.matches("successful\\l").count()), (4, 2));
}

#[test]
fn dot_keeps_a_label_as_text() {
    let dot = hostile().to_dot();
    assert!(dot.contains(r#"onerror=\"window.injected = 1\">"#), "{dot}");
    for line in dot.lines() {
        assert_eq!(line.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2, 0, "{line}");
    }
}

#[test]
fn the_pages_of_the_book_are_current() {
    let small = Queens::new(4).unwrap().solver().trace().to_string() + "\n";
    // The path of this file has backslashes on some systems.
    let page = Queens::new(6).unwrap().solver().trace().to_html().replace("\\\\explain\\\\", "/explain/");
    for (name, content) in [("queens.txt", small), ("queens.html", page)] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("book/src/traces").join(name);
        if std::env::var_os("CSP_UPDATE_BOOK").is_some() {
            fs::write(&path, &content).unwrap();
        }
        let is_current = fs::read_to_string(path).unwrap().replace("\r\n", "\n") == content.replace("\r\n", "\n");
        assert!(is_current, "{name} is stale: run `CSP_UPDATE_BOOK=1 cargo test --test explain pages`");
    }
}
