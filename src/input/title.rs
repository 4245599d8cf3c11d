//! Tells a title from a mistyped or annotated solution, which must fail and not be skipped.

pub(super) fn is_title(line: &str) -> bool {
    let is_break = |c: char| c.is_whitespace() || ",;\"()[]{}".contains(c);
    let words: Vec<&str> = line.split(is_break).filter(|word| !word.is_empty()).collect();
    let starts_with_digit = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    let numeric_words = words.iter().copied().filter(starts_with_digit).count();

    let is_mostly_numbers =
        starts_with_digit(&line) && numeric_words > 1 && 2 * numeric_words > words.len();
    // "for k = 3, 5, 7" lists bases, not denominators.
    let names_bases =
        ["k=", "k ="].iter().any(|label| line.contains(label)) && !line.starts_with("k=");
    let has_list = !names_bases && words.windows(3).any(|run| run.iter().all(is_number));
    let has_fractions =
        line.contains("\\frac") || line.split('+').filter(|term| term.contains('/')).count() > 1;
    // "1/x_1 + ... + 1/x_n = 1" states the problem.
    let has_only_unknowns =
        line.contains("/x") && line.split('/').skip(1).all(|after| after.starts_with('x'));
    line.contains(char::is_alphabetic)
        && !line.starts_with(['{', '['])
        && !has_list
        && (has_only_unknowns || !is_mostly_numbers && !has_fractions)
}
