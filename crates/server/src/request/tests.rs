use super::*;

const LIMITS: Limits = Limits {
    segments: 2,
    words: 3,
    ..Limits::DEFAULT
};

/// Bodies are written with single quotes, and `PAIR` for the fields of a good segment.
fn parsed(action: Action, body: &str) -> Result<(Task, Vec<Segment>), Refusal> {
    let body = body.replace("PAIR", "'src':'a','mt':'b'");
    parse(action, body.replace('\'', "\"").as_bytes(), LIMITS, &[])
}

#[track_caller]
fn assert_refused(action: Action, body: &str, status: u16, field: &str) {
    let refusal = parsed(action, body).err().expect(body);
    let found = (refusal.status.as_u16(), refusal.field.unwrap_or_default());
    assert_eq!(found, (status, field.to_owned()), "{body}");
}

#[test]
fn a_refusal_names_the_field() {
    for (body, status, field) in [
        ("", 400, ""),
        ("{'segments':[]} x", 400, ""),
        ("{'segments':[{'src':'\\ud800'}]}", 400, "segments[0].src"),
        ("[[]]", 422, ""),
        ("{}", 422, ""),
        ("{'segments':[['a','b']]}", 422, "segments[0]"),
        ("{'segments':[{PAIR},{'src':'a'}]}", 422, "segments[1].mt"),
        ("{'segments':[{'src':1,'mt':''}]}", 422, "segments[0].src"),
        ("{'segments':[{PAIR,'tag':'OK'}]}", 422, "segments[0].tag"),
        (
            "{'segments':[{PAIR,'tags':[1]}]}",
            422,
            "segments[0].tags[0]",
        ),
        ("{'segments':[{PAIR,'id':1.5}]}", 422, "segments[0].id"),
        ("{'segments':[],'model':'a'}", 422, "model"),
        ("{'segments':[{PAIR,'pe':''}]}", 422, "segments[0].pe"),
        ("{'segments':[{PAIR},{PAIR},{PAIR}]}", 413, "segments"),
        (
            "{'segments':[{'src':'','mt':'a,b,c'}]}",
            413,
            "segments[0].mt",
        ),
        (
            "{'segments':[{'src':'你好世界','mt':''}]}",
            413,
            "segments[0].src",
        ),
    ] {
        assert_refused(Action::Correct, body, status, field);
    }
    assert_refused(
        Action::Learn,
        "{'segments':[{PAIR}]}",
        422,
        "segments[0].pe",
    );
    assert_refused(
        Action::Translate,
        "{'segments':[],'terms':[]}",
        422,
        "terms",
    );
}

#[test]
fn options_out_of_range_are_refused() {
    let twice = "[{'source':'a','target':'b'},{'source':'a','target':'c'}]";
    for (name, value, field) in [
        ("cautoin", "1", "cautoin"),
        ("caution", "-1", "caution"),
        ("caution", "1e300", "caution"),
        ("samples", "1", "samples"),
        ("samples", "1025", "samples"),
        ("major", "1.5", "major"),
        ("text", "'html'", "text"),
        ("terms", "[{'source':' ','target':'b'}]", "terms[0]"),
        ("terms", twice, "terms[1]"),
    ] {
        let body = format!("{{'segments':[],'{name}':{value}}}");
        assert_refused(Action::Correct, &body, 422, field);
    }
}

#[test]
fn a_byte_order_mark_nulls_and_either_form_of_tags_are_taken() {
    let body = "\u{feff}{'caution':null,'samples':0,\
        'segments':[{PAIR,'tags':'OK BAD'},{PAIR,'tags':['OK','BAD']}]}";
    let (task, segments) = parsed(Action::Estimate, body).unwrap();
    assert_eq!((task.caution, task.samples), (None, Some(0)));
    assert!(
        segments
            .iter()
            .all(|it| it.tags.as_deref() == Some("OK BAD"))
    );
}

#[test]
fn a_huge_value_is_not_sent_back_whole() {
    let body = format!("{{'segments':'{}'}}", "é".repeat(100_000));
    let message = parsed(Action::Correct, &body).err().unwrap().message;
    assert!(message.len() < 1000 && message.contains("expected a sequence"));
}
