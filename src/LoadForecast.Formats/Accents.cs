using System.Text;

namespace LoadForecast.Formats;

/// <summary>
/// Joins a letter and the accent after it into one character. The runtime does that only with the system's ICU, which
/// the tool and the service run without. The letters are those of Europe's Latin, Greek and Cyrillic alphabets.
/// </summary>
internal static class Accents
{
    /// <summary>For each combining mark, pairs of a letter that has it and the bare letter.</summary>
    private static readonly Dictionary<char, string> Pairs = new()
    {
        ['\u0300'] = "ÀAÈEÌIÒOÙUàaèeìiòoùuЀЕЍИѐеѝи",
        ['\u0301'] = "ÁAÉEÍIÓOÚUÝYáaéeíióoúuýyĆCćcĹLĺlŃNńnŔRŕrŚSśsŹZźzΆΑΈΕΉΗΊΙΌΟΎΥΏΩάαέεήηίιόούυώωЃГЌК" + "ѓгќк",
        ['\u0302'] = "ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥhĴJĵjŜSŝsŴWŵwŶYŷy",
        ['\u0303'] = "ÃAÑNÕOãañnõoĨIĩiŨUũu",
        ['\u0304'] = "ĀAāaĒEēeĪIīiŌOōoŪUūu",
        ['\u0306'] = "ĂAăaĔEĕeĞGğgĬIĭiŎOŏoŬUŭuЎУЙИйиўу",
        ['\u0307'] = "ĊCċcĖEėeĠGġgİIŻZżz",
        ['\u0308'] = "ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYΪΙΫΥϊιϋυЁЕЇІёеїі",
        ['\u030a'] = "ÅAåaŮUůu",
        ['\u030b'] = "ŐOőoŰUűu",
        ['\u030c'] = "ČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžz",
        ['\u031b'] = "ƠOơoƯUưu",
        ['\u0326'] = "ȘSșsȚTțt",
        ['\u0327'] = "ÇCçcĢGģgĶKķkĻLļlŅNņnŖRŗrŞSşsŢTţt",
        ['\u0328'] = "ĄAąaĘEęeĮIįiŲUųu",
    };

    /// <summary>The reverse of <see cref="Compose"/>.</summary>
    public static string Decompose(string text) => string.Concat(text.Select(Decompose));

    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange('\u0300', '\u036f'))
        {
            return text;
        }

        var composed = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (
                composed.Length > 0
                && Pairs.TryGetValue(letter, out var pairs)
                && pairs.IndexOf(composed[^1]) is var bare
                && bare % 2 == 1
            )
            {
                composed[^1] = pairs[bare - 1];
            }
            else
            {
                composed.Append(letter);
            }
        }

        return composed.ToString();
    }

    private static string Decompose(char letter)
    {
        foreach (var (mark, pairs) in Pairs)
        {
            var at = pairs.IndexOf(letter);
            if (at % 2 == 0)
            {
                return $"{pairs[at + 1]}{mark}";
            }
        }

        return $"{letter}";
    }
}
