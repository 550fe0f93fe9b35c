using System.Reflection;
using System.Reflection.Emit;
using Azure.Storage.Blobs;
using Azure.Storage.Queues.Models;
using WebJobs = Microsoft.Azure.WebJobs;
using Worker = Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Cli.Hosting;

/// <summary>
/// Presents the app's blob, queue and timer functions to the WebJobs listeners, which are the engine inside the
/// Functions host. WebJobs finds functions only by its own attributes, so each gets an emitted method that carries one
/// and calls back.
/// </summary>
internal sealed class TriggerShims(IServiceProvider services, SameSecondBlobs sameSecond) : WebJobs.ITypeLocator
{
    private const string CallbackField = "Callback";

    public IReadOnlyList<Type> GetTypes()
    {
        // WebJobs derives the host's id from this name, so hosts on one account share their timer and their blob
        // receipts.
        var assembly = AssemblyBuilder.DefineDynamicAssembly(
            new AssemblyName("LoadForecast.Triggers"),
            AssemblyBuilderAccess.Run
        );
        var type = assembly
            .DefineDynamicModule("Triggers")
            .DefineType("Triggers", TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed);
        var callback = type.DefineField(
            CallbackField,
            typeof(Func<string, object, CancellationToken, Task>),
            FieldAttributes.Public | FieldAttributes.Static
        );
        foreach (
            var function in FunctionCatalog.Functions.Where(function =>
                function.Trigger is not Worker.HttpTriggerAttribute
            )
        )
        {
            var (parameter, trigger) = Translate(function.Trigger);
            var method = type.DefineMethod(
                function.Name,
                MethodAttributes.Public | MethodAttributes.Static,
                typeof(Task),
                [parameter, typeof(CancellationToken)]
            );
            method.SetCustomAttribute(Attribute<WebJobs.FunctionNameAttribute>(function.Name));
            method.DefineParameter(1, ParameterAttributes.None, "trigger").SetCustomAttribute(trigger);
            method.DefineParameter(2, ParameterAttributes.None, "cancel");

            // return Callback(name, trigger, cancel);
            var body = method.GetILGenerator();
            body.Emit(OpCodes.Ldsfld, callback);
            body.Emit(OpCodes.Ldstr, function.Name);
            body.Emit(OpCodes.Ldarg_0);
            body.Emit(OpCodes.Ldarg_1);
            body.Emit(OpCodes.Callvirt, callback.FieldType.GetMethod("Invoke")!);
            body.Emit(OpCodes.Ret);
        }

        var shims = type.CreateType();
        shims.GetField(CallbackField)!.SetValue(null, (Func<string, object, CancellationToken, Task>)InvokeAsync);
        return [shims];
    }

    private static (Type Parameter, CustomAttributeBuilder Trigger) Translate(Attribute trigger) =>
        trigger switch
        {
            Worker.BlobTriggerAttribute blob => (
                typeof(BlobClient),
                Attribute<WebJobs.BlobTriggerAttribute>(blob.BlobPath)
            ),
            Worker.QueueTriggerAttribute queue => (
                typeof(QueueMessage),
                Attribute<WebJobs.QueueTriggerAttribute>(queue.QueueName)
            ),
            Worker.TimerTriggerAttribute timer => (
                typeof(WebJobs.TimerInfo),
                new CustomAttributeBuilder(
                    typeof(WebJobs.TimerTriggerAttribute).GetConstructor([typeof(string)])!,
                    [timer.Schedule],
                    [typeof(WebJobs.TimerTriggerAttribute).GetProperty(nameof(timer.UseMonitor))!],
                    [timer.UseMonitor]
                )
            ),
            _ => throw new NotSupportedException($"The local host cannot run a {trigger.GetType().Name}."),
        };

    private static CustomAttributeBuilder Attribute<T>(string argument) =>
        new(typeof(T).GetConstructor([typeof(string)])!, [argument]);

    private Task InvokeAsync(string name, object trigger, CancellationToken cancel) =>
        Task.WhenAll(
            trigger is BlobClient blob ? sameSecond.CatchUpAsync(blob, cancel) : Task.CompletedTask,
            FunctionCatalog
                .Functions.Single(function => function.Name == name)
                .InvokeAsync(
                    services,
                    trigger is WebJobs.TimerInfo timer ? new Worker.TimerInfo { IsPastDue = timer.IsPastDue } : trigger,
                    cancel
                )
        );
}
