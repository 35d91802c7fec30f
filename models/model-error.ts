export type ModelErrorCode = 'bad_datasheet' | 'bad_bundle' | 'bad_training_data';

/** Input that the user can correct. The message names the cause and the cure. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
  readonly code: ModelErrorCode;

  constructor(code: ModelErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
