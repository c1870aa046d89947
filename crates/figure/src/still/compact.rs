//! Shortens an SVG without changing its picture. A course holds a thousand stills, and most of each is vertices.

/// Rewrites the polygons and polylines of plotters, which stand one to a line, as paths of relative steps.
pub(super) fn compact(svg: &str) -> String {
    svg.lines().map(|line| as_path(line).unwrap_or_else(|| line.to_owned()) + "\n").collect()
}

fn as_path(line: &str) -> Option<String> {
    let (tag, rest) = line.split_once(' ')?;
    let closing = match tag {
        "<polygon" => "z",
        "<polyline" => "",
        _ => return None,
    };
    let (paint, rest) = rest.split_once("points=\"")?;
    let (points, end) = rest.split_once('"')?;
    let (mut steps, mut last) = (String::new(), [0i64; 2]);
    for (i, number) in points.split([' ', ',']).filter(|number| !number.is_empty()).enumerate() {
        let coordinate: i64 = number.parse().ok()?;
        let step = coordinate - std::mem::replace(&mut last[i % 2], coordinate);
        // A minus sign parts two numbers as well as a space does.
        steps += &if step < 0 || i == 0 { format!("{step}") } else { format!(" {step}") };
    }
    let paint = paint.replace("opacity=\"1\" ", "");
    (!steps.is_empty()).then(|| format!("<path {paint}d=\"m{steps}{closing}\"{end}"))
}

#[cfg(test)]
mod tests {
    use super::compact;

    #[test]
    fn vertices_become_steps_and_text_is_left_alone() {
        let svg = "<polygon opacity=\"1\" fill=\"red\" points=\"100,-20 140,10 90,10 \"/>\n\
                   <polyline opacity=\"0.5\" points=\"5,5 5,0 \"/>\n\
                   <text>&lt;polygon points=\"1,2\"</text>\n";
        let short = "<path fill=\"red\" d=\"m100-20 40 30-50 0z\"/>\n\
                     <path opacity=\"0.5\" d=\"m5 5 0-5\"/>\n\
                     <text>&lt;polygon points=\"1,2\"</text>\n";
        assert_eq!(compact(svg), short);
    }
}
