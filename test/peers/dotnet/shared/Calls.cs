// Makes WCF channels, and reports how each named call ended as a line of JSON.
using System;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.Text.Json;

public static class Calls {
  public static T Open<T>(Binding binding, string url, Action<ClientCredentials> credentials = null) {
    var factory = new ChannelFactory<T>(binding, new EndpointAddress(url));
    credentials?.Invoke(factory.Credentials);
    return factory.CreateChannel();
  }

  public static Action<ClientCredentials> Password(string user, string password) => it => {
    it.UserName.UserName = user;
    it.UserName.Password = password;
  };

  public static void Report(string name, Func<object> call) {
    object outcome;
    try {
      outcome = new { value = call() };
    } catch (Exception error) {
      var fault = error as FaultException ?? error.InnerException as FaultException;
      outcome = new {
        error = error.GetType().Name,
        message = (fault ?? error).Message,
        code = fault?.Code.Name,
        subcode = fault?.Code.SubCode?.Name,
        detail = (fault as FaultException<Refusal>)?.Detail,
      };
    }
    var fields = new JsonSerializerOptions { IncludeFields = true };
    Console.WriteLine(JsonSerializer.Serialize(new[] { name, outcome }, fields));
  }
}
