//! `parikh solutions`, the grammar of the solutions, and equations in LaTeX.

use serde_json::json;

use crate::{inputs, parikh, strings};

fn families(text: &str) -> Vec<String> {
    let found = parikh(&["solutions", "--json", "-"], text).json();
    assert_eq!(
        (&found["status"], &found["checked"]),
        (&json!("exact"), &json!(true)),
        "{text}: {found}"
    );
    strings(&found["families"], "text")
}

#[test]
fn the_textbook_equations_get_the_textbook_families() {
    for (text, expected) in [
        ("XZ = ZY", &["X = uv, Y = vu, Z = (uv)^n u", "X = ε, Y = ε, Z = u"][..]),
        ("XY = YX", &["X = u^m, Y = u^n"]),
        ("XXYY = ZZ", &["X = u^m, Y = u^n, Z = u^(m+n)"]),
        ("XbY = YXb", &["X = (ub)^m u, Y = (ub)^n"]),
        ("aX = Xa\nXbY = YbX", &["X = a^m, Y = (a^m b)^n a^m"]),
        ("XY = YX\nX in (aab)+", &["X = (aab)^(m+1), Y = (aab)^n"]),
        // A parameter never takes the name of a letter.
        ("uX = Xu\nY = Zn", &["X = u^m, Y = vn, Z = v"]),
        ("alphabet open close\nopen X = X open", &["X = (open)^n"]),
    ] {
        assert_eq!(families(text), expected, "{text}");
    }
}

#[test]
fn a_family_has_items_and_the_conditions_that_may_cut_it_down() {
    let found = parikh(
        &["solutions", "--json", "-"],
        "alphabet a b c\nXc = Y\nX in (a|b)*\nY in .*c\n|X| != 1",
    )
    .json();
    let values = json!({ "X": [{ "word": "u" }], "Y": [{ "word": "u" }, "c"] });
    let conditions = ["X in (a|b)*", "|X| != 1"];
    assert_eq!(
        found["families"],
        json!([{ "text": "X = u, Y = uc", "values": values, "conditions": conditions }])
    );
    assert_eq!(families("XY = ab\nX != Y and |X| > 1"), ["X = ab, Y = ε"]);
    for text in ["aX = Xb", "XY = YX\n|X| = 2|X| + 1"] {
        let found = parikh(&["solutions", "--json", "-"], text).json();
        assert_eq!(
            [&found["status"], &found["checked"], &found["families"]],
            [&json!("empty"), &json!(true), &json!([])]
        );
    }
}

#[test]
fn without_a_closed_form_there_are_the_first_solutions_and_the_substitutions() {
    let output = parikh(&["solutions", "--steps", "1000000000", "-"], "XabY = YbaX");
    assert_eq!(output.status, 3);
    for part in ["Partial: no closed form was found.", "    X = b, Y = ε\n", "Y ↦ XabY    (3)\n"]
    {
        assert!(output.stdout.contains(part), "{}", output.stdout);
    }
}

#[test]
fn latex_has_the_families_as_formulas_and_other_names_as_text() {
    let latex = |text| parikh(&["solutions", "--format", "latex", "-"], text).stdout;
    assert_eq!(
        latex("X1 Z = Z Y'"),
        "\\begin{align*}\n  & X_{1} = u v,\\quad Y' = v u,\\quad Z = (u v)^{n} u \\\\\n  \
         & X_{1} = \\varepsilon,\\quad Y' = \\varepsilon,\\quad Z = u\n\\end{align*}\n\
         for $u, v \\in \\Sigma^*$ and $n \\geq 0$.\n"
    );
    assert!(latex("\"%\" X = X \"%\"").contains("X = \\text{\\texttt{{\\symbol{37}}}}^{n}"));
}

#[test]
fn a_letter_never_looks_like_a_part_of_the_notation() {
    for (text, family) in [("alphabet ab c\nX ab = ab X", "X = (ab)^n"), ("X = \"^\"", "X = \"^\"")]
    {
        let output = parikh(&["solutions", "-"], text).stdout;
        assert!(output.contains(family), "{output}");
    }
}

#[test]
fn equations_in_latex_read_as_their_plain_twins() {
    for (latex, plain) in [
        ("$XZ = ZY$", "XZ = ZY"),
        ("$Xa = aX$:", "Xa = aX"),
        ("$$Xa = aX$$", "Xa = aX"),
        ("$XY = YX$ and $X \\not= \\mathtt{a}^2$.", "XY = YX\nX != aa"),
        ("\\[ X_{1} \\cdot \\mathtt{ab} \\doteq \\mathtt{ab} \\cdot X_1. \\]", "X1 ab = ab X1"),
        ("X^{2} Y^{2} = Z^{2}", "XXYY = ZZ"),
        (
            "\\begin{align*}\n% a remark\n  XY &= YX \\\\\n  &= ZZ, \\label{eq:1} \\\\[2pt]\n  Z &\\neq \\varepsilon\n\\end{align*}",
            "XY = YX = ZZ\nZ != ε",
        ),
        ("\\begin{cases} aX = Xa \\\\ XbY = YbX \\end{cases}", "aX = Xa\nXbY = YbX"),
        ("XY = YX \\quad\\text{and}\\quad X \\in (aab)^{+}", "XY = YX\nX in (aab)+"),
        (
            "XY = YX, \\; X \\in a\\Sigma^* \\cup b^*, \\; |X|_a \\le 2",
            "XY = YX\nX in a.* | b*\n|X|_a <= 2",
        ),
        ("variables x y\n$xy = yx$\nassert |x| >= 0", "variables x y\nxy = yx"),
    ] {
        let [found, expected] = [latex, plain].map(|text| {
            let found = parikh(&["words", "--json", "--count", "30", "-"], text).json();
            assert_eq!(found["status"], "exact", "{text}: {found}");
            strings(&found["words"], "text")
        });
        assert_eq!(found, expected, "{latex}");
    }
    for (text, message) in [
        ("$X = X$", "LaTeX"),
        ("$Xa = aX$ holds", "a line of its own"),
        ("Xb = bX\nand so $Xa = aX$ holds", "a line of its own"),
        ("$X'_1 a = b X_1'$", "before the prime"),
        ("$\\phi X = X \\varphi$", "rename one"),
        ("$X = a^10$", "needs braces"),
        ("$X \\in \\mathtt{ab}^*$", "needs parentheses"),
        ("$X^{n} = Y$", "an exponent is a number"),
        ("XY = \\overline{Y}X", "`\\overline` is not known"),
        ("X = Y \\text{ or } X = a", "text in an equation"),
    ] {
        let output = parikh(&["check", "-"], text);
        assert!(output.status == 2 && output.stdout.contains(message), "{text}: {}", output.stdout);
    }
}

#[test]
fn a_fix_keeps_the_braces_of_latex_in_pairs() {
    let shown = parikh(&["check", "-"], "$X = \\mathtt{in}$").stdout;
    let mended = Vec::from_iter(shown.lines().filter(|line| line.starts_with("1 + ")));
    assert_eq!(mended, [r#"1 + $X = \mathtt{"i""n"}$"#]);
}

#[test]
fn the_grammar_of_the_solutions_has_telling_names_and_no_warning() {
    let grammar = parikh(&["grammar", "-"], "abX = Xba").stdout;
    assert!(grammar.contains("\nX[X_is_aX] -> a X\n"), "{grammar}");
    for path in [inputs("tests/cases/equations"), inputs("tests/cases/nonquadratic")].concat() {
        let path = path.to_str().unwrap();
        if parikh(&["words", "--json", path], "").json()["status"] != "empty" {
            let grammar = parikh(&["grammar", path], "").stdout;
            assert_eq!(
                parikh(&["check", "--json", "-"], grammar).json()["diagnostics"],
                json!([]),
                "{path}"
            );
        }
    }
}
