import { WebServiceError } from "../core/errors.js";

export function broken(reference: string): never {
  throw new WebServiceError(
    "INVALID_OPTION",
    `The generated tables refer to ${reference}, which they do not define. Generate them again.`,
  );
}
