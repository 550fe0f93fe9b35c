namespace LoadForecast.Core.LongTerm;

/// <summary>A kind of new load or generation, of which a scenario adds some number.</summary>
internal interface IAddition
{
    /// <summary>Adds the net load of so many units to one of a <see cref="Simulation"/>'s paths.</summary>
    void AddTo(float[] netKw, int path, double count);
}
