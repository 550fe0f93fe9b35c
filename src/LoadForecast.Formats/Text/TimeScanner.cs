namespace LoadForecast.Formats.Text;

/// <summary>Reads an optional weekday, a date, a time of day and an offset, in that order, and nothing else.</summary>
internal ref struct TimeScanner(ReadOnlySpan<char> text)
{
    private ReadOnlySpan<char> _rest = text;

    private readonly char Next => _rest.IsEmpty ? '\0' : _rest[0];

    public bool TryRead(DateOrder order, out Moment moment)
    {
        moment = default;
        if (_rest.Length is < 3 or > 80)
        {
            return false;
        }

        var start = _rest;
        if (!ReadDate(order, ref moment))
        {
            _rest = start;
            moment = default;
            if (!(CalendarWords.IsWeekday(Word()) && Skip(" ,.") && ReadDate(order, ref moment)))
            {
                _rest = start;
                moment = default;
                return ReadTime(ref moment) && ReadOffset(ref moment);
            }
        }

        Skip(" ,.Tt_@:-\u00a0");
        Take("kl.");
        Take("klo");
        Take("at ");
        Skip(" ");
        return _rest.IsEmpty || (ReadTime(ref moment) && ReadOffset(ref moment));
    }

    private bool ReadDate(DateOrder order, ref Moment moment)
    {
        int year,
            month,
            day;
        var first = Number(out var firstDigits);
        if (firstDigits == 8)
        {
            (year, month, day) = (first / 10_000, first / 100 % 100, first % 100);
            return moment.HasDate = Next is 'T' or ' ' or '\0' && TimeText.TryDay(year, month, day, out moment.Day);
        }

        if (firstDigits == 0)
        {
            month = CalendarWords.Month(Word());
            Skip(" .-/");
            day = Number(out _);
            SkipOrdinalEnding();
            Skip(" ,-/");
            return moment.HasDate = TimeText.TryDay(Year(), month, day, out moment.Day);
        }

        SkipOrdinalEnding();
        var mark = Next;
        Skip(" .-/年년\u00a0");
        Take("de ");
        var isNamed = char.IsLetter(Next);
        var second = isNamed ? CalendarWords.Month(Word()) : Number(out _);
        if (
            !isNamed
            && (mark is not ('.' or '-' or '/' or '年' or '년') || (Next != mark && Next is not ('月' or '월')))
        )
        {
            return false;
        }

        Skip(" .-/,月월\u00a0");
        Take("de ");
        if (firstDigits == 4)
        {
            (year, month, day) = (first, second, Number(out _));
            Skip("日일");
        }
        else
        {
            year = Year();
            moment.NeedsOrder = !isNamed;
            (month, day) = !isNamed && order == DateOrder.Mdy ? (first, second) : (second, first);
        }

        return moment.HasDate = TimeText.TryDay(year, month, day, out moment.Day);
    }

    private bool ReadTime(ref Moment moment)
    {
        int hour = Number(out var digits),
            minute = 0,
            second = 0;
        var hasMinutes = true;
        if (moment.HasDate && digits is 4 or 6)
        {
            (hour, minute, second) =
                digits == 4 ? (hour / 100, hour % 100, 0) : (hour / 10_000, hour / 100 % 100, hour % 100);
        }
        else if (digits is not (1 or 2))
        {
            return false;
        }
        else if (Next is ':' or 'h' || (Next == '.' && moment.HasDate))
        {
            var mark = Next;
            _rest = _rest[1..];
            minute = Number(out digits);
            if (digits != 2 && !(minute == 0 && (mark == 'h' || digits == 1)))
            {
                return false;
            }

            if (Next == mark)
            {
                _rest = _rest[1..];
                second = Number(out digits);
                if (digits != 2)
                {
                    return false;
                }
            }
        }
        else
        {
            hasMinutes = false;
        }

        var roundsUp = false;
        if (hasMinutes && _rest is ['.' or ',', >= '0' and <= '9', ..])
        {
            roundsUp = _rest[1] >= '5';
            _rest = _rest[1..].TrimStart("0123456789");
        }

        Skip(" \u00a0\u202f");
        var isMorning = Take("am") || Take("a.m.") || Take("a. m.");
        if (isMorning || Take("pm") || Take("p.m.") || Take("p. m."))
        {
            hour = hour > 12 ? 99 : (hour % 12) + (isMorning ? 0 : 12);
        }
        else if (!hasMinutes && (!moment.HasDate || Next == '-'))
        {
            return false;
        }

        Take("Uhr");
        moment.Time = (hour * 3600) + (minute * 60) + second + (roundsUp ? 1 : 0);
        return moment.HasTime =
            minute < 60 && second < 60 && (hour < 24 || (hour <= (moment.HasDate ? 24 : 25) && minute + second == 0));
    }

    private bool ReadOffset(ref Moment moment)
    {
        Skip(" (");
        if (char.IsLetter(Next))
        {
            if (CalendarWords.OffsetHours(Word()) is not { } named)
            {
                return false;
            }

            (moment.HasOffset, moment.Offset) = (true, (int)(named * 3600));
        }

        if (Next is '+' or '-' or '\u2212')
        {
            var sign = Next == '+' ? 1 : -1;
            _rest = _rest[1..];
            var hours = Number(out var digits);
            var minutes =
                digits == 4 ? hours % 100
                : Take(":") ? Number(out _)
                : 0;
            hours = digits == 4 ? hours / 100 : hours;
            if (digits is 0 or 3 or > 4 || hours > 14 || minutes > 59)
            {
                return false;
            }

            (moment.HasOffset, moment.Offset) = (true, sign * ((hours * 3600) + (minutes * 60)));
        }

        Skip(" )");
        return _rest.IsEmpty || (moment.HasOffset && _rest is ['[', .., ']'] or ['(', .., ')'] or "UTC");
    }

    private int Year()
    {
        var year = Number(out var digits);
        return digits == 4 ? year
            : digits == 2 ? year + (year < 70 ? 2000 : 1900)
            : 0;
    }

    private int Number(out int digits)
    {
        var value = 0;
        for (digits = 0; digits < _rest.Length && digits < 9 && char.IsAsciiDigit(_rest[digits]); digits++)
        {
            value = (value * 10) + (_rest[digits] - '0');
        }

        _rest = _rest[digits..];
        return value;
    }

    private ReadOnlySpan<char> Word()
    {
        var length = 0;
        while (length < _rest.Length && char.IsLetter(_rest[length]))
        {
            length++;
        }

        var word = _rest[..length];
        _rest = _rest[length..];
        return word;
    }

    private void SkipOrdinalEnding() =>
        _ = char.IsLetter(Next) && (Take("st") || Take("nd") || Take("rd") || Take("th") || Take("er"));

    private bool Skip(ReadOnlySpan<char> marks)
    {
        var before = _rest.Length;
        _rest = _rest.TrimStart(marks);
        return _rest.Length < before;
    }

    private bool Take(string word)
    {
        var found = char.IsAsciiDigit(Next) is false && _rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        _rest = found ? _rest[word.Length..] : _rest;
        return found;
    }
}
