"""A script that was written for a release keeps working."""

import re


def options(text):
    """For each option in a command's help, how many values it takes, and the choices that it names."""
    found = {}
    for line in re.findall(r"^  (-\S.*?)(?:  |$)", text, re.MULTILINE):
        spellings = [spelling.split() for spelling in line.split(", ")]
        values = spellings[-1][1:]
        choices = values[0].strip("{}").split(",") if values and values[0].startswith("{") else []
        found |= {spelling[0]: (len(values), set(choices)) for spelling in spellings}
    return found


def required(text):
    usage = text.partition("\n\n")[0]
    while (shorter := re.sub(r"\[[^][]*\]|\([^()]*\)", "", usage)) != usage:
        usage = shorter
    return set(re.findall(r"--[a-z-]+", usage))


def shape(value, path=""):
    """Every key, however deep, with the JSON type of its value."""
    if isinstance(value, dict):
        return {each for key, inner in value.items() for each in shape(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(shape(inner, f"{path}[]") for inner in value))
    return {path} if value is None else {path, f"{path}: {type(value).__name__}"}


def errors(end):
    return {finding["code"] for finding in end["json"]["findings"] if finding["severity"] == "error"}


def test_every_command_keeps_its_options(then, now):
    assert {"pack", "dataset export", "report request"} <= set(then.helps)
    assert options(then.helps["dataset export"])["--attachments"] == (2, set())
    assert required(then.helps["pack"]) == {"--settings", "--out"}
    assert [command for command in then.helps if command not in now.helps] == []
    broken = []
    for command, text in then.helps.items():
        today = options(now.helps[command])
        for name, (count, choices) in options(text).items():
            if name not in today or today[name][0] != count or (today[name][1] and not choices <= today[name][1]):
                broken.append(f"{command} {name}")
        broken += [f"{command} now needs {name}" for name in required(now.helps[command]) - required(text)]
    assert broken == []


def test_every_command_keeps_its_exit_status_and_its_error_codes(then, now):
    assert {end["status"] for end in then.ends.values()} == {0, 1, 2}
    changed = {
        name: (end["status"], errors(end), now.ends[name]["status"], now.ends[name]["json"]["findings"])
        for name, end in then.ends.items()
        if end["status"] != now.ends[name]["status"] or not errors(end) <= errors(now.ends[name])
    }
    assert changed == {}


def test_every_command_keeps_its_json_keys(then, now):
    """A warning may go with its cause, so the keys of findings are compared over all the commands together."""

    def keys(work):
        found = set()
        for name, end in work.ends.items():
            found |= shape({name: {**end["json"], "findings": []}}) | shape(end["json"]["findings"], "findings")
        return found

    assert ".pack.media[].size: int" in keys(then)
    assert sorted(keys(then) - keys(now)) == []
