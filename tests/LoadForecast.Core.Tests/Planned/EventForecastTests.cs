using LoadForecast.Core.Evaluation;
using LoadForecast.Core.Forecasting.Events;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Planned;

/// <summary>Events run from 10:00 to 13:00, where these generated homes use about 0.3 kWh an hour.</summary>
public class EventForecastTests
{
    private const int Days = 50;
    private static readonly int[] EventDays = [9, 16, 22, 29, 37, 43, 45, 49];

    [Theory]
    [InlineData(0.4)]
    [InlineData(2.0)]
    public void Preheating_the_event_and_the_rebound_are_learnt_and_are_no_ordinary_load(double factor)
    {
        var forecast = WithEvents(Called("m", _ => factor));
        var ordinary = forecast.AsServed(withEvents: false).Hours;
        var planned = forecast.AsServed(withEvents: true).Hours;

        Assert.All([9, 11, 13], hour => Assert.Equal(0.3, ordinary[hour].Mean, 0.03));
        Assert.Equal(0.6, planned[9].Mean, 0.06);
        Assert.Equal(0.3 * factor, planned[11].Mean, 0.04);
        Assert.Equal(0.75, planned[13].Mean, 0.07);
        Assert.Equal(ordinary[20], planned[20]);
        AssertSound(forecast.AsServed(withEvents: true));
    }

    [Fact]
    public void The_interval_reaches_ordinary_load_once_events_have_drawn_no_response()
    {
        var reliable = WithEvents(Called("m", _ => 0.4)).AsServed(withEvents: true).Hours[11];
        var erratic = WithEvents(Called("m", day => day is 22 or 43 ? 1 : 0.4)).AsServed(withEvents: true).Hours[11];

        Assert.InRange(reliable.P90, 0.12, 0.25);
        Assert.InRange(erratic.P90, 0.28, 0.36);
        Assert.Equal(0.12, erratic.P50, 0.03);
        Assert.True(erratic.Mean > reliable.Mean + 0.015);
    }

    [Fact]
    public void A_meter_that_was_never_called_borrows_from_its_group_and_without_one_only_widens()
    {
        var newcomer = History(Home(Days, seed: 3, noise: 0.05), new MeterInfo("new"), events: [Event(Days, "new")]);

        var borrowed = WithEvents(newcomer, Called("peer", _ => 0.4)).AsServed(withEvents: true);
        var alone = WithEvents(newcomer);

        Assert.Equal(0.12, borrowed.Hours[11].Mean, 0.03);
        Assert.Contains(borrowed.Notes, note => note.Code == "event-borrowed");
        Assert.Equal(alone.Hours[11].Mean, alone.AsServed(withEvents: true).Hours[11].Mean);
        Assert.True(alone.AsServed(withEvents: true).Hours[11].Width > 2 * alone.Hours[11].Width);
        Assert.Contains(alone.AsServed(withEvents: true).Notes, note => note.Code == "event-unknown");
        Assert.Empty(alone.AsServed(withEvents: false).Notes);
    }

    [Theory]
    [InlineData(4, 0.3)]
    [InlineData(5, 0.12)]
    public void A_response_borrowed_from_under_five_neighbours_can_be_withheld(int peers, double shownKwh)
    {
        var newcomer = History(Home(Days, seed: 3, noise: 0.05), new MeterInfo("new"), events: [Event(Days, "new")]);
        var forecast = WithEvents(newcomer, [.. Enumerable.Range(0, peers).Select(i => Called($"p{i}", _ => 0.4))]);

        var shown = forecast.WithoutNeighbours().AsServed(withEvents: true);

        Assert.Equal(shownKwh, shown.Hours[11].Mean, 0.03);
        Assert.Equal(peers < 5, shown.Notes.Any(note => note.Code == "event-withheld"));
    }

    [Fact]
    public void A_meters_own_response_shows_nothing_of_a_few_neighbours()
    {
        var meter = Called("m", _ => 0.4);

        Assert.Equal(WithEvents(meter).Planned, WithEvents(meter, Called("peer", _ => 0.9)).Planned);
    }

    [Fact]
    public void The_first_event_of_a_season_is_learnt_from_the_last_season()
    {
        var earlier = Called("m", _ => 0.4);
        var years = History(
            [.. earlier.Kwh.ToArray(), .. Home(200, seed: 2, noise: 0.05)],
            events: [.. EventDays.Select(day => Event(day, "m")), Event(Days + 200, "m")]
        );
        var recent = years.Since(Day(Days + 100));

        var forecast = new EventForecaster(_ => []).AddTo(Forecast(recent), recent, () => years);

        Assert.Equal(0.12, forecast.AsServed(withEvents: true).Hours[11].Mean, 0.03);
    }

    [Fact]
    public void A_meter_without_an_event_ahead_loads_nothing()
    {
        var history = Called("m", _ => 0.4) with { Events = [Event(9, "m")] };
        var ordinary = Forecast(history);

        var forecaster = new EventForecaster(_ => throw new InvalidOperationException());

        Assert.Same(ordinary, forecaster.AddTo(ordinary, history, () => throw new InvalidOperationException()));
    }

    [Fact]
    public void With_events_and_inputs_nothing_that_follows_an_origin_moves_a_forecast_made_up_to_it()
    {
        List<MeterForecast> Replayed(double laterFactor)
        {
            MeterHistory Meter(string id)
            {
                var called = Called(id, _ => 0.4);
                var plan = Enumerable
                    .Range(0, Days)
                    .Select(day => new InputRow(Day(day), "plan", day * 7 % 5 * (day > 45 ? laterFactor : 1)));
                double[] kwh =
                [
                    .. called
                        .Kwh.ToArray()
                        .Select(
                            (each, hour) => (each + (0.1 * (hour / 24 * 7 % 5))) * (hour >= 45 * 24 ? laterFactor : 1)
                        ),
                ];
                return called.WithKwh(kwh) with { Inputs = new Inputs(plan).For(called.Meter) };
            }

            var options = new BacktestOptions(Day(43))
            {
                To = Day(46),
                WithEvents = true,
                Models = [ModelNames.Profile],
            };
            return
            [
                .. Backtest
                    .Run([Meter("a"), Meter("b")], Weather.None, options)
                    .Runs[0]
                    .Forecasts.SelectMany(made => made),
            ];
        }

        var forecasts = Replayed(laterFactor: 1);

        Assert.True(forecasts[^1].Hours[11].Mean < forecasts[^1].Hours[4].Mean - 0.1);
        Assert.Equal(forecasts.SelectMany(made => made.Hours), Replayed(laterFactor: 3).SelectMany(made => made.Hours));
    }

    private static DemandEvent Event(int day, string id) =>
        new(Day(day) + (10 * 3600), Day(day) + (13 * 3600), "thermostat", id);

    /// <summary>
    /// In an event that draws a response, the hour before is doubled and the hour after is 2.5 times the usual.
    /// </summary>
    private static MeterHistory Called(string id, Func<int, double> factorOnDay)
    {
        var kwh = Home(Days, seed: id[0], noise: 0.05);
        foreach (var day in EventDays.Where(day => factorOnDay(day) != 1))
        {
            double[] factors = [2, factorOnDay(day), factorOnDay(day), factorOnDay(day), 2.5];
            foreach (var (at, factor) in factors.Index())
            {
                kwh[(24 * day) + 9 + at] *= factor;
            }
        }

        return History(kwh, new MeterInfo(id), events: [.. EventDays.Append(Days).Select(day => Event(day, id))]);
    }

    private static MeterForecast WithEvents(MeterHistory history, params MeterHistory[] peers) =>
        new EventForecaster(_ => peers).AddTo(Forecast(history), history, () => history);
}
