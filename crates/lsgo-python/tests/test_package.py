from importlib.metadata import distribution


def test_the_package_ships_and_declares_the_notice_of_the_numbers_in_it():
    package = distribution("lsgo")
    assert package.metadata["License-Expression"] == "(MIT OR Apache-2.0) AND BSD-2-Clause"
    (notice,) = (file for file in package.files if file.name == "LICENSE-CEC2013")
    assert notice.read_text().startswith("Copyright (c) 2013, Mohammad N. Omidvar and Xiaodong Li")
