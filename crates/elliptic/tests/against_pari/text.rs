use elliptic::{ErrorKind, Label, Weierstrass};

#[test]
fn every_spelling_of_a_model_reads_alike() {
    let spellings = [
        "[1,-1,0,-10,-12]",
        " { 1, -1, 0, -10.00, -12 } ",
        "[0:4]={1,-1,0,-10,-12}",
        "[*1, -1, 0, -10, -12*]",
        r#"["+1","−1","0","-10","-12"]"#,
    ];
    for text in spellings {
        assert_eq!(text.parse::<Weierstrass>().unwrap(), Weierstrass::new([1, -1, 0, -10, -12]), "{text}");
    }
}

#[test]
fn bad_models_name_their_fault() {
    let long = format!("[0,0,0,1,{}]", "9".repeat(1001));
    for (text, kind, cause) in [
        ("[1,2,3]", ErrorKind::Invalid, "has 3"),
        ("{}", ErrorKind::Invalid, "has 0"),
        ("[0,0,0,1.5,1]", ErrorKind::Invalid, "a4: \"1.5\" is a fraction"),
        ("[0,0,0,1/2,1]", ErrorKind::Invalid, "is a fraction"),
        ("{0,0,NULL,1,1}", ErrorKind::Missing, "a3"),
        ("[0,0,0,1,1.2E+15]", ErrorKind::Malformed, "scientific notation"),
        ("{0,0,0,1,NaN}", ErrorKind::Malformed, "not an integer"),
        ("{{0,0,0,1,1}}", ErrorKind::Malformed, "nested"),
        (&long, ErrorKind::Limit, "1001"),
    ] {
        let error = text.parse::<Weierstrass>().unwrap_err();
        assert!(error.kind == kind && error.message.contains(cause), "{text}: {error:?}");
    }
}

#[test]
fn labels_round_trip_in_base_26() {
    for (text, class) in [("46a1", 0), ("158e1", 4), ("990.z12", 25), ("59202ba2", 26), ("1.baa1", 676)] {
        let label: Label = format!(" {} ", text.to_uppercase()).parse().unwrap();
        assert_eq!((label.to_string().as_str(), label.class), (text, class));
    }
    for text in ["", "46", "46a", "46.1", "a1", "46aa1", "46a0", "46a1x", "46.a2'"] {
        assert!(text.parse::<Label>().is_err(), "{text}");
    }
}

#[test]
fn cremona_labels_prove_optimality_below_400000() {
    let proved = |text: &str| text.parse::<Label>().unwrap().proved_optimality();
    let answers = ["46a1", "46a2", "990h1", "990h3", "46.a1", "400002c1"].map(proved);
    assert_eq!(answers, [Some(true), Some(false), Some(false), Some(true), None, None]);
}
