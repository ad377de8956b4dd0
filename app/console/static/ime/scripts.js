// The spellings that the function keys give.

const KATAKANA_OFFSET = 0x60;
const FULL_WIDTH_OFFSET = 0xfee0;
const HALF_WIDTH = new Map(
  [..."｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ"].map((half) => [
    half.normalize("NFKC"),
    half,
  ]),
);

const shifted = (offset) => (character) => String.fromCharCode(character.charCodeAt(0) + offset);

export const katakana = (text) => text.replace(/[ぁ-ゖ]/g, shifted(KATAKANA_OFFSET));

export const fullWidth = (text) => text.replace(/[!-~]/g, shifted(FULL_WIDTH_OFFSET));

export function halfWidthKatakana(text) {
  return [...katakana(text).normalize("NFD")].map((part) => HALF_WIDTH.get(part) ?? part).join("");
}
