export type AgentErrorCode =
  | 'bad_site_file'
  | 'bad_data_folder'
  | 'damaged_database'
  | 'folder_in_use'
  | 'cannot_listen'
  | 'bad_certificate'
  | 'bad_name'
  | 'no_earlier_bundle'
  | 'fixed_models'
  | 'bad_backup'
  | 'bad_central_address'
  | 'not_enrolled'
  | 'central_refused'
  | 'central_unreachable';

/** Something that the user can correct. The message names the cause and the cure. */
export class AgentError extends Error {
  override readonly name = 'AgentError';
  readonly code: AgentErrorCode;

  constructor(code: AgentErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
