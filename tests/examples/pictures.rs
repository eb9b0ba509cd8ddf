use csp::gantt::Gantt;
use csp::svg;

#[test]
fn a_chart_has_a_box_for_each_bar_and_its_labels_stay_text() {
    let mut chart = Gantt::default();
    chart.row("<script>saw & drill", [('A', 0..3), ('<', 5..12)]);
    let picture = chart.to_svg("</text><b>");
    assert!(picture.contains("&lt;script&gt;saw &amp; drill") && picture.contains("&lt;/text&gt;&lt;b&gt;"));
    assert!(!picture.contains("<script") && !picture.contains("<b>"));
    assert!(picture.contains("<title>A 0..3</title>") && picture.contains("<title>5..12</title>"));
}

#[test]
fn a_map_shows_each_customer_even_if_all_are_at_one_point() {
    for points in [[[0.0, 0.0], [1.0, 5.0], [-2.0, 3.0], [4.0, 4.0]], [[7.0, 7.0]; 4]] {
        let picture = svg::map("routes", &points, &[vec![0, 2, 1], vec![0, 3]]);
        assert_eq!(picture.matches("<circle").count(), 3);
        assert!(!picture.contains("NaN") && !picture.contains("inf"));
    }
}

#[test]
fn a_sheet_has_its_origin_at_the_lower_left() {
    let picture = svg::sheet("sheet", [8, 4], &[[[0, 0], [2, 1]]]);
    assert!(picture.contains(r#"<rect x="20.00" y="340.00" width="200.00" height="100.00""#), "{picture}");
}
