using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Planned;

/// <summary>A generated works uses 20 kWh an hour, and 3 more for each unit of its plan.</summary>
public class InputTests
{
    private const int Days = 60;

    [Fact]
    public void A_planted_input_is_used_with_its_slope_and_a_decoy_is_not()
    {
        var history = Works([
            .. Rows("plan", Plan),
            .. Rows("decoy", hour => new SeededRandom(9, hour / 24).NextNormal()),
        ]);
        var fit = FittedMeter.FromBytes(MeterFitter.Fit(history).ToBytes());

        Assert.Equal([InputVerdict.NoGain, InputVerdict.Used], fit.Inputs.Select(input => input.Verdict));
        Assert.Equal(3 * 4, fit.Inputs[1].MeanKwhAt(4) - fit.Inputs[1].MeanKwhAt(0), 0.4);
        Assert.All(Forecaster.Forecast(fit, history, hours: 48).Hours.Index(), hour =>
            Assert.Equal(20 + (3 * Plan((24 * Days) + hour.Index)), hour.Item.Mean, 1.0)
        );
    }

    [Fact]
    public void Inputs_that_mean_nothing_are_hardly_ever_used()
    {
        bool IsUsed(int seed)
        {
            var history = History(Home(Days, seed)) with
            {
                Inputs = new Inputs(Rows("decoy", hour => new SeededRandom(seed + 99, hour / 48).NextNormal())).For(
                    new("m")
                ),
            };
            return InputSelection.Of(new LoadWindow(history, Days))[0].Verdict == InputVerdict.Used;
        }

        Assert.InRange(Enumerable.Range(0, 40).Count(IsUsed), 0, 1);
    }

    [Fact]
    public void An_input_that_is_missing_ahead_gives_a_note_and_a_wider_interval()
    {
        var known = Forecast(Works(Rows("plan", Plan)));
        var missing = Forecast(Works(Rows("plan", Plan).Take(24 * Days)));

        Assert.Empty(known.Notes);
        Assert.Equal("input-missing", Assert.Single(missing.Notes).Code);
        Assert.All(missing.Hours.Zip(known.Hours), hour => Assert.True(hour.First.Width > 2 * hour.Second.Width));
        AssertSound(missing);
    }

    [Fact]
    public void An_input_that_is_known_for_too_little_of_the_past_gives_a_note_and_a_wider_interval()
    {
        var without = Forecast(Works([]));
        var brief = Forecast(Works(Rows("plan", Plan).Skip(24 * (Days - 3))));

        Assert.Contains(brief.Notes, note => note.Code == "input-short-history");
        Assert.Equal(without.Hours[5].Mean, brief.Hours[5].Mean);
        Assert.True(brief.Hours[5].Width > 1.1 * without.Hours[5].Width);
    }

    [Theory]
    [InlineData(false, 10)]
    [InlineData(true, 4)]
    public void A_closed_day_is_a_day_off_until_such_days_have_been_seen(bool hasBeenSeen, double expectedKwh)
    {
        bool IsClosed(int hour) =>
            hour / 24 == Days || (hasBeenSeen && hour / 24 is (>= 21 and < 26) or (>= 42 and < 45));
        double Usual(int hour) => hour / 24 % 7 >= 5 ? 10 : 30;
        double[] kwh =
        [
            .. Noise(24 * Days, 1).Select((noise, hour) => (IsClosed(hour) ? 4 : Usual(hour)) * (1 + (0.03 * noise))),
        ];
        var closed = new Inputs(Rows(Inputs.Closed, hour => IsClosed(hour) ? 1 : 0)).For(new("m"));

        Assert.Equal(expectedKwh, Forecast(History(kwh) with { Inputs = closed }).Hours[12].Mean, 2.0);
    }

    [Fact]
    public void A_value_holds_until_the_next_row_and_the_nearest_target_wins()
    {
        InputRow[] rows =
        [
            new(Day(0), "price", 1),
            new(Day(1) + 1800, "price", 3),
            new(Day(2), "price", 7, Group: "g"),
            new(Day(3), "price", double.NaN, Group: "g"),
            new(Day(0), "price", 9, MeterId: "other"),
        ];
        var price = Assert.Single(new Inputs(rows).For(new MeterInfo("m", "g")));

        Assert.Equal([double.NaN, 1, 2, 7, 3], ((int[])[-1, 0, 1, 2, 400]).Select(day => price.InHour(Day(day))));
    }

    private static double Plan(int hour) => new SeededRandom(5, hour / 8).Next(5);

    private static IEnumerable<InputRow> Rows(string name, Func<int, double> valueOfHour) =>
        Enumerable
            .Range(0, 24 * (Days + 7))
            .Select(hour => new InputRow(Start + (3600L * hour), name, valueOfHour(hour)));

    private static MeterHistory Works(IEnumerable<InputRow> rows) =>
        History([.. Noise(24 * Days, 1).Select((noise, hour) => 20 + (3 * Plan(hour)) + (0.5 * noise))]) with
        {
            Inputs = new Inputs(rows).For(new("m")),
        };
}
