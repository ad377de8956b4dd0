"""Model-written sentences, in any number, in which a small base misses the trade's terms."""

import random
from itertools import product

WHEN = (
    "今朝",
    "昨日",
    "先週",
    "午後に",
    "会議の前に",
    "月曜日に",
    "帰る前に",
    "予定どおり",
    "急いで",
    "改めて",
)
WHO = ("著者", "編集者", "印刷所", "部長", "営業部", "担当者", "図書館", "新人")
WHAT = ("再校", "初校", "校了紙", "原稿", "写真", "表紙", "資料", "企画")
DID = (
    "確認しました",
    "送りました",
    "受け取りました",
    "保存しました",
    "用意しました",
    "変更しました",
)
# What a careless typist leaves in place of the right word.
SLIPS = {
    "著者": "著社",
    "部長": "部帳",
    "写真": "射身",
    "表紙": "拍子",
    "資料": "飼料",
    "企画": "規格",
}
SLIPS |= {
    "確認": "各人",
    "用意": "容易",
    "変更": "偏向",
    "会議": "懐疑",
    "新人": "信心",
    "先週": "専修",
}


def sentences(start, stop):
    every = [
        f"{when}{who}が{what}を{did}。" for when, who, what, did in product(WHEN, WHO, WHAT, DID)
    ]
    random.Random(0).shuffle(every)
    return every[start:stop]


def wrongly_converted(text):
    for right, wrong in SLIPS.items():
        text = text.replace(right, wrong)
    return text
