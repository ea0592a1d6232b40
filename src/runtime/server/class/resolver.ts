import { WebServiceError } from "../../core/errors.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import { clientFault, requestError } from "../../protocol/caller-faults.js";
import type { Context } from "../context.js";
import { methodOf, toResolver } from "../instances.js";
import type { Implementation, InstanceResolver } from "../instances.js";
import type { EndpointDescriptor } from "../soap-port.js";
import type {
  ClassBinding,
  MethodDescriptor,
  Parameter,
} from "./descriptors.js";
import { toClass } from "./inbound.js";
import { isInstance, read, write } from "./members.js";
import { Outbound } from "./outbound.js";

/** What generated code knows about a port that a class serves. */
export interface ClassEndpointDescriptor extends EndpointDescriptor {
  /** How the contract maps to the class. */
  readonly class: ClassBinding;
  /** Runs a call's instance resolver and method. */
  readonly around?:
    | ((context: Context, run: () => Promise<unknown>) => Promise<unknown>)
    | undefined;
}

/** No operation's name can begin with `$`. */
interface Adapter {
  $instance: unknown;
}

/** Adapts an implementation with the signatures that wsgen read to those of its contract. */
export function classResolver<T extends object>(
  port: ClassEndpointDescriptor,
  implementation: Implementation<T>,
): InstanceResolver<object> {
  const instances = toResolver(implementation);
  const methods = Object.create(null) as object;
  for (const [name, method] of Object.entries(port.class.operations)) {
    write(
      methods,
      name,
      function (this: Adapter, input: unknown, context: Context) {
        return invoke(port.class, name, method, this.$instance, input, context);
      },
    );
  }
  return {
    $resolve(use, context, request) {
      const run = (): Promise<unknown> =>
        instances.$resolve(
          ($instance) =>
            use(Object.assign(Object.create(methods) as object, { $instance })),
          context,
          request,
        );
      return port.around ? port.around(context, run) : run();
    },
    $commits: instances.$commits ?? false,
    dispose: () => instances.dispose?.(),
  };
}

async function invoke(
  binding: ClassBinding,
  name: string,
  descriptor: MethodDescriptor,
  instance: unknown,
  input: unknown,
  context: Context,
): Promise<unknown> {
  const method = methodOf(instance, descriptor.method ?? name);
  let value: unknown;
  try {
    // A data class's constructor may throw a declared fault too.
    const values = descriptor.parameters.flatMap((parameter) => {
      const argument = argumentFor(binding, name, parameter, input, context);
      return parameter.rest ? (argument as unknown[]) : [argument];
    });
    value = await Reflect.apply(method, instance, values);
  } catch (error) {
    throw toFault(binding, descriptor, error);
  }
  const { result } = descriptor;
  if (!result) return {};
  const path = `${name}Response${result.name ? `.${result.name}` : ""}`;
  const converted = new Outbound(binding).place(result, value, path);
  return result.name === undefined ? converted : { [result.name]: converted };
}

function argumentFor(
  binding: ClassBinding,
  operation: string,
  parameter: Parameter,
  input: unknown,
  context: Context,
): unknown {
  const { from, name, optional } = parameter;
  if (from === "context") return context;
  if (from === "body") return toClass(binding, parameter, input, name);
  if (from !== "header")
    return toClass(
      binding,
      parameter,
      read(input, name),
      `${operation}.${name}`,
    );
  const value = read(context.soapHeaders, name);
  if (value === undefined && !optional)
    throw requestError(`${operation} needs the SOAP header ${name}.`);
  return toClass(binding, parameter, value, name);
}

function toFault(
  binding: ClassBinding,
  { faults = [] }: MethodDescriptor,
  error: unknown,
): unknown {
  const declared = faults.find((it) =>
    isInstance(error, binding.classes[it.class]),
  );
  if (!declared) return error;
  const { type, fault } = declared;
  let detail: object;
  try {
    const source = declared.detail ? read(error, "detail") : error;
    detail = new Outbound(binding).object(type, source, fault);
  } catch (flaw) {
    const message = `The detail of ${fault} cannot be sent: ${(flaw as Error).message}`;
    return new WebServiceError("INVALID_VALUE", message, { cause: error });
  }
  const { faultCode, subcodes, role, node, headers }: Partial<SoapFault> =
    error instanceof SoapFault ? error : {};
  const init = { subcodes, role, node, headers, detail, cause: error };
  const reason = (error as Error).message || declared.class;
  const thrown = declared.client
    ? clientFault(reason, init)
    : new SoapFault(reason, { ...init, faultCode });
  // No generated fault class is at hand, so the endpoint finds the declared
  // fault by this name.
  return Object.assign(thrown, { name: fault });
}
