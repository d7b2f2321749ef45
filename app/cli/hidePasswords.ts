/** A message may quote an argument, and a database URL can be typed in any argument's place. */
export function hidePasswords(message: string): string {
  return message.replace(/(\w:\/\/?[^\s:/@]*:)\S*@/g, '$1****@').replace(/([?&]password=)[^\s&'"]*/gi, '$1****');
}
