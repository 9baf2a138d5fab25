import tsedu


def test_a_poor_model_of_a_well_read_file_is_not_blamed_on_the_reading():
    file = tsedu.exercise_data("your_data_1.6")
    for missing, advice in (([-1], "read the file correctly"), ([], "Check the reading")):
        y = tsedu.read_series(file, decimal=",", missing=missing)
        assert advice in str(tsedu.check("your_data_1.6", tsedu.fit_arima(y, (0, 1, 0))))
