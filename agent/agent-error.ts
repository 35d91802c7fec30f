export type AgentErrorCode = 'bad_site_file' | 'bad_data_folder' | 'cannot_listen';

/** Something that the user can correct. The message names the cause and the cure. */
export class AgentError extends Error {
  override readonly name = 'AgentError';
  readonly code: AgentErrorCode;

  constructor(code: AgentErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
