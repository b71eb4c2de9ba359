"""A small config with tracked robots."""

import yaml


def config(folder, robots, **mocap):
    """A floor of 4 x 8 cells of 0.5 m. Robot i starts at x = 0.25 + 0.5 i, y = 0.25."""
    (folder / "room.map").write_text("type octile\nheight 4\nwidth 8\nmap\n" + "........\n" * 4)
    roster = [
        {"name": name, "source": "mocap", "start": {"row": 3, "col": col}} | extra
        for col, (name, extra) in enumerate(robots.items())
    ]
    tree = {"version": 1, "map": "room.map", "cell_size": 0.5, "robots": roster, "mocap": mocap}
    tree["real_floor"] = [{"row": 0, "col": 0}, {"row": 3, "col": 7}]
    (folder / "lab.yaml").write_text(yaml.safe_dump(tree))
    return folder / "lab.yaml"
