using Riok.Mapperly.Abstractions;

// A [Mapper] copies properties by name. The build fails where a wire type has one that nothing fills, or where a value
// needs a conversion that no [UserMapping] gives.
[assembly: MapperDefaults(
    RequiredMappingStrategy = RequiredMappingStrategy.Target,
    EnabledConversions = MappingConversionType.ImplicitCast
        | MappingConversionType.Enumerable
        | MappingConversionType.Dictionary,
    AutoUserMappings = false
)]

namespace LoadForecast.Functions.Http;
